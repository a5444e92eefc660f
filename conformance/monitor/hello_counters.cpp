#include "conformance/monitor/hello_counters.hpp"

#include <algorithm>

namespace babelspec::monitor {

void HelloCounters::add(babel::Seqno seqno) {
  constexpr std::size_t most_counts = 64;
  constexpr int longest_gap = 4;
  if (several()) return;
  if (!counts_.empty() && seqno == counts_.back() + 1) {  // Nearly every Hello, which needs no search.
    counts_.back() = seqno;
    evidence_ = std::max(0, evidence_ - 1);
    return;
  }

  const auto gap = [&](babel::Seqno count) { return static_cast<std::uint16_t>(seqno - count - 1); };
  const auto nearest = std::ranges::min_element(counts_.rbegin(), counts_.rend(), {}, gap);
  const bool continues = nearest != counts_.rend() && gap(*nearest) < longest_gap;
  const bool returns = continues && nearest != counts_.rbegin();
  evidence_ = std::max(0, evidence_ + (returns ? for_a_return : -1));
  if (continues) counts_.erase(std::next(nearest).base());
  if (counts_.size() == most_counts) counts_.erase(counts_.begin());
  counts_.push_back(seqno);
}

}  // namespace babelspec::monitor
