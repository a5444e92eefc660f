#pragma once

#include "conformance/explore/model/adjacency.hpp"

namespace babelspec::explore {

// Something is owed at least once in every `limit` of `duty`. This calls `verdict(held, span)` for each
// stretch that is long enough to tell.
void for_each_gap(const Spans& duty, Duration limit, const Words& words, const auto& counts,
                  const auto& verdict) {
  for (const Span& span : duty) {
    if (span.to - span.from <= limit) continue;
    Instant last = span.from;
    for (const Word* word : during(words, span)) {
      if (word->time - last > limit) break;
      if (counts(*word)) last = word->time;
    }
    verdict(span.to - last <= limit, Span{last, last + limit});
  }
}

}  // namespace babelspec::explore
