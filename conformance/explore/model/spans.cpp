#include "conformance/explore/model/spans.hpp"

#include <algorithm>

namespace babelspec::explore {

void Spans::add(Span span) {
  if (span.from >= span.to) return;
  const auto first = std::ranges::lower_bound(spans_, span.from, {}, &Span::to);
  const auto last = std::ranges::upper_bound(spans_, span.to, {}, &Span::from);
  if (first != last) span = {std::min(span.from, first->from), std::max(span.to, std::prev(last)->to)};
  spans_.insert(spans_.erase(first, last), span);
}

void Spans::add(const Spans& other) {
  for (const Span& span : other) add(span);
}

const Span* Spans::find(Instant time) const {
  const auto found = std::ranges::upper_bound(spans_, time, {}, &Span::to);
  return found != spans_.end() && found->from <= time ? &*found : nullptr;
}

bool Spans::covers(Span span) const {
  const Span* found = find(span.from);
  return found != nullptr && found->to >= span.to;
}

bool Spans::meets(Span span) const {
  const auto found = std::ranges::upper_bound(spans_, span.from, {}, &Span::to);
  return found != spans_.end() && found->from < span.to && span.from < span.to;
}

Spans Spans::widened(Duration before, Duration after) const {
  Spans result;
  for (const Span& span : spans_) result.add({span.from - before, span.to + after});
  return result;
}

Spans operator&(const Spans& a, const Spans& b) {
  Spans result;
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end(); x->to < y->to ? ++x : ++y)
    result.add({std::max(x->from, y->from), std::min(x->to, y->to)});
  return result;
}

Spans operator~(const Spans& spans) {
  Spans result;
  Instant from = dawn;
  for (const Span& span : spans) {
    result.add({from, span.from});
    from = span.to;
  }
  result.add({from, dusk});
  return result;
}

}  // namespace babelspec::explore
