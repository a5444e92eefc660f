#pragma once

// Which of a sender's packet counters have been seen (RFC 9467).

#include <vector>

#include "reference/mac/authenticator.hpp"

namespace babel {

// Section 3.2. One of size 1 is RFC 8967's own rule: the PC has to grow.
class Window {
 public:
  // As after a successful Challenge Reply.
  Window(std::size_t size, std::uint32_t counter);

  bool accept(std::uint32_t counter);

  std::uint32_t highest() const { return highest_; }
  // Nothing up to the highest PC is accepted any more.
  void close() { seen_.assign(seen_.size(), true); }

 private:
  std::uint32_t highest_;
  std::vector<bool> seen_;  // The last is for the highest PC.
};

// Sections 3.1 and 3.3.
class PacketCounters {
 public:
  // As after a successful Challenge Reply.
  PacketCounters(const MacConfig& config, std::uint32_t counter);

  bool accept(const MacConfig& config, const Address& destination, std::uint32_t counter);
  void reconfigure(const MacConfig& old, const MacConfig& config);

 private:
  Window multicast_;
  Window unicast_;  // For every packet, if the counters are not split.
};

}  // namespace babel
