#pragma once

#include "conformance/explore/model/knowledge.hpp"

namespace babelspec::explore {

// What a link may cost by the algorithms of RFC 8966 appendix A.2 and RFC 9616 section 4.2.
struct CostRange {
  int txcost = 0;
  int etx = 0;
  int least_penalty = 0;
  int most_penalty = 0;
  int high = 0;

  bool explains(int cost) const;
};

// Null unless the link is lossless, and its txcost the same, throughout `span`.
std::optional<CostRange> cost_range(const Adjacency& neighbour, const Knowledge& knowledge, Span span);

// A route that is cheaper by this much is preferable by any reckoning.
inline constexpr int clear_gain = 48;

}  // namespace babelspec::explore
