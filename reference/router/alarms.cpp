#include "reference/router/alarms.hpp"

#include <span>

namespace babel {

void Alarms::add_slot() {
  std::size_t index = slots_++;
  for (std::size_t level = 0; index == levels_[level].size(); ++level, index /= fan_out) {
    if (level + 1 == levels_.size()) levels_.emplace_back(fan_out, never).front() = earliest_;
    levels_[level].resize(index + fan_out, never);
  }
}

void Alarms::set(std::size_t slot, Instant time) {
  std::size_t index = slot;
  for (std::vector<Instant>& level : levels_) {
    if (level[index] == time) return;
    level[index] = time;
    index /= fan_out;
    time = std::ranges::min(std::span(level).subspan(index * fan_out, fan_out));
  }
  earliest_ = time;
}

std::size_t Alarms::earliest_slot() const {
  std::size_t index = 0;
  for (std::size_t level = levels_.size(); level-- > 0;) {
    index *= fan_out;
    while (levels_[level][index] != earliest_) ++index;
  }
  return index;
}

}  // namespace babel
