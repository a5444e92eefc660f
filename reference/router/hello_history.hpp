#pragma once

#include <cstdint>
#include <optional>

#include "reference/wire/tlv.hpp"

namespace babel {

// What one neighbour's Hellos of one kind have been like (RFC 8966 appendix A.1).
class HelloHistory {
 public:
  // Too far from the expected seqno for anything but a reboot.
  bool signals_reboot(Seqno received) const;

  // `assumed_interval` ages a history of which no Hello was scheduled; it would otherwise stay fresh for
  // ever.
  void receive(const Hello& hello, Instant now, Duration assumed_interval);

  Instant deadline() const { return timer_; }
  void miss();

  bool empty() const { return bits_ == 0; }
  std::uint16_t bits() const { return bits_; }
  int received_of_last(int count) const;
  // Whether a Hello was missed since the oldest one remembered.
  bool lossy() const { return (bits_ & (bits_ + 1)) != 0; }

 private:
  std::uint16_t bits_ = 0;  // The latest Hello is the lowest bit.
  std::optional<Seqno> expected_;
  std::optional<Duration> promised_interval_;
  Duration interval_{};
  Instant timer_ = never;
};

}  // namespace babel
