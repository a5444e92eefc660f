#include "conformance/diagnosis/fates.hpp"

namespace babelspec::diagnosis {

void Fates::add(bool arrived, std::size_t size, std::uint64_t frame) {
  if (arrived) {
    ++arrived_;
    largest_arrived_ = std::max(largest_arrived_, size);
    return;
  }
  Losses& losses = lost_[size < 1536 ? size / 32 : 48 + size / 4096];
  losses.smallest = losses.count++ == 0 ? size : std::min(losses.smallest, size);
  losses.frames.add(frame);
}

Fates::Losses Fates::lost(std::size_t size) const {
  Losses sum;
  for (const auto& [size_class, losses] : lost_) {
    if (losses.smallest <= size) continue;
    if (sum.count == 0) sum.smallest = losses.smallest;
    sum.count += losses.count;
    for (const std::uint64_t frame : losses.frames.list()) sum.frames.add(frame);
  }
  return sum;
}

}  // namespace babelspec::diagnosis
