#include "reference/router/hello_history.hpp"

#include <bit>
#include <cstdlib>

namespace babel {

bool HelloHistory::signals_reboot(Seqno received) const {
  return expected_ && std::abs(received - *expected_) > 16;
}

void HelloHistory::receive(const Hello& hello, Instant now, Duration assumed_interval) {
  const int ahead = std::clamp(hello.seqno - expected_.value_or(hello.seqno), -16, 16);
  // Behind: undo history. Ahead: fast-forward.
  const std::uint32_t aligned = ahead < 0 ? std::uint32_t{bits_} >> -ahead : std::uint32_t{bits_} << ahead;
  bits_ = static_cast<std::uint16_t>(aligned << 1 | 1);
  expected_ = hello.seqno + 1;

  if (hello.scheduled()) promised_interval_ = hello.interval.duration();
  if (hello.scheduled() || !promised_interval_) {
    interval_ = promised_interval_.value_or(assumed_interval);
    timer_ = now + interval_ * 3 / 2;
  }
}

void HelloHistory::miss() {
  bits_ = static_cast<std::uint16_t>(bits_ << 1);
  expected_ = *expected_ + 1;
  timer_ += interval_;
  if (empty()) *this = {};
}

int HelloHistory::received_of_last(int count) const { return std::popcount(bits_ & ((1U << count) - 1)); }

}  // namespace babel
