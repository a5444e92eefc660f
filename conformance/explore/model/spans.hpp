#pragma once

#include <vector>

#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::explore {

using namespace testbed;

// From `from` up to, but without, `to`.
struct Span {
  Instant from;
  Instant to;
};

// Before any conversation, and after any. Both leave room for sums.
inline constexpr Instant dawn{-24h * 1000};
inline constexpr Instant dusk{24h * 1000};

inline Span moment(Instant time) { return {time, time + 1us}; }
inline Span around(Instant time, Duration before, Duration after) {
  return {time - before, time + after + 1us};
}

// The times at which something holds. The model has two for most things: when it surely holds, on which
// duties rest, and when it may hold, which excuses what a router does.
class Spans {
 public:
  Spans() = default;
  Spans(Span span) { add(span); }
  static Spans always() { return Span{dawn, dusk}; }

  void add(Span span);
  void add(const Spans& other);

  bool covers(Span span) const;
  bool meets(Span span) const;
  bool at(Instant time) const { return find(time) != nullptr; }
  const Span* find(Instant time) const;
  Spans widened(Duration before, Duration after) const;

  friend Spans operator|(Spans a, const Spans& b) {
    a.add(b);
    return a;
  }
  friend Spans operator&(const Spans& a, const Spans& b);
  friend Spans operator~(const Spans& spans);
  friend Spans operator-(const Spans& a, const Spans& b) { return a & ~b; }

  auto begin() const { return spans_.begin(); }
  auto end() const { return spans_.end(); }

 private:
  std::vector<Span> spans_;  // In order, and apart.
};

}  // namespace babelspec::explore
