#include "reference/mac/packet_counters.hpp"

namespace babel {

Window::Window(std::size_t size, std::uint32_t counter) : highest_(counter), seen_(size) {
  seen_.back() = true;
}

bool Window::accept(std::uint32_t counter) {
  const std::int64_t size = std::ssize(seen_);
  const std::int64_t i = std::int64_t{counter} - highest_ + size - 1;
  if (i < 0) return false;

  if (i < size) {
    const auto place = static_cast<std::size_t>(i);
    if (seen_[place]) return false;
    seen_[place] = true;
    return true;
  }

  seen_.erase(seen_.begin(), seen_.begin() + static_cast<std::ptrdiff_t>(std::min(i - size + 1, size)));
  seen_.resize(static_cast<std::size_t>(size));
  highest_ = counter;
  seen_.back() = true;
  return true;
}

PacketCounters::PacketCounters(const MacConfig& config, std::uint32_t counter)
    : multicast_(config.window, counter), unicast_(config.window, counter) {}

bool PacketCounters::accept(const MacConfig& config, const Address& destination, std::uint32_t counter) {
  return (config.split_counters && destination.is_multicast() ? multicast_ : unicast_).accept(counter);
}

// Under other rules, what has been seen is no longer known, and so all of it counts as seen.
void PacketCounters::reconfigure(const MacConfig& old, const MacConfig& config) {
  if (config.window == old.window && config.split_counters == old.split_counters) return;
  *this = {config, std::max(multicast_.highest(), unicast_.highest())};
  multicast_.close();
  unicast_.close();
}

}  // namespace babel
