#include "conformance/replay/analysis/distribution.hpp"

#include <algorithm>
#include <bit>

namespace babelspec::replay {

void Distribution::add(babel::Duration value) {
  ++count_;
  min_ = std::min(min_, value);
  max_ = std::max(max_, value);
  tally(static_cast<std::uint32_t>(value.count()), 1);
  // Eight bits give 3,328 values at most, so it never comes to fewer.
  while (counts_.size() > max_exact) {
    --significant_bits_;
    for (const auto& [finer, times] : std::exchange(counts_, {})) tally(finer, times);
  }
}

void Distribution::tally(std::uint32_t value, std::uint64_t times) {
  if (const int spare = static_cast<int>(std::bit_width(value)) - significant_bits_; spare > 0) {
    value = value >> spare << spare | 1U << (spare - 1);  // The middle of its bucket.
  }
  auto place = std::ranges::lower_bound(counts_, value, {}, [](const auto& entry) { return entry.first; });
  if (place == counts_.end() || place->first != value) place = counts_.emplace(place, value, 0);
  place->second += times;
}

std::uint32_t Distribution::at_rank(std::uint64_t rank) const {
  auto entry = counts_.begin();
  for (; rank >= entry->second; ++entry) rank -= entry->second;
  return entry->first;
}

babel::Duration Distribution::median() const {
  const std::int64_t sum = std::int64_t{at_rank((count_ - 1) / 2)} + at_rank(count_ / 2);
  return std::clamp(babel::Duration(sum / 2), min_, max_);
}

}  // namespace babelspec::replay
