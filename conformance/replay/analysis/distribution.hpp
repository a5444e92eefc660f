#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "reference/wire/types.hpp"

namespace babelspec::replay {

// The count, extremes and median of any number of durations from 0 to 71 minutes, in bounded memory.
class Distribution {
 public:
  // The median is exact up to this many distinct values, and within 0.4% beyond.
  static constexpr std::size_t max_exact = 4096;

  void add(babel::Duration value);

  std::uint64_t count() const { return count_; }
  // These need at least one value.
  babel::Duration min() const { return min_; }
  babel::Duration max() const { return max_; }
  babel::Duration median() const;

 private:
  void tally(std::uint32_t value, std::uint64_t times);
  std::uint32_t at_rank(std::uint64_t rank) const;

  std::vector<std::pair<std::uint32_t, std::uint64_t>> counts_;  // In order of value.
  int significant_bits_ = 32;
  std::uint64_t count_ = 0;
  babel::Duration min_ = babel::Duration::max();
  babel::Duration max_{};
};

}  // namespace babelspec::replay
