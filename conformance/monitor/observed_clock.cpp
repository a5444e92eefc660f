#include "conformance/monitor/observed_clock.hpp"

namespace babelspec::monitor {
namespace {

// NTP does not step a clock by less than 128 ms.
constexpr babel::Duration least_step = std::chrono::milliseconds(100);
constexpr babel::Duration most_jitter = std::chrono::seconds(2);

}  // namespace

ObservedClock::ObservedClock(const Stamp& first, const babel::Hello& hello) : last_(first), recent_{first} {
  if (hello.unicast) return;
  seqno_ = hello.seqno;
  counters_.add(hello.seqno);
}

bool ObservedClock::add(const Stamp& stamp, const babel::Hello& hello) {
  using std::chrono::abs;
  const Stamp* twin = find(stamp.value);
  if (twin != nullptr && abs(stamp.time - twin->time) < std::chrono::minutes(1)) return false;

  const babel::Duration elapsed = stamp.time - last_.time;
  const babel::Duration shift = abs(stamp.value - (last_.value + elapsed));
  const babel::Duration threshold = resolution() + std::min<babel::Duration>(abs(elapsed) / 2000, least_step);
  bool stepped = shift > threshold || elapsed < -most_jitter;
  if (shift < most_jitter) jitter_ += (std::min(shift, threshold) - jitter_) / 4;
  if (!hello.unicast) {
    // Hellos that overtook one another would look like two counters.
    if (stamp.value - last_.value > babel::Duration::zero()) counters_.add(hello.seqno);
    // Another counter means a restart, or another interface with the same address.
    stepped |= !shared() && seqno_ && (hello.seqno - *seqno_ < -1 || hello.seqno - *seqno_ > 256);
    seqno_ = hello.seqno;
  }
  if (stepped) step_ = stamp;

  last_ = stamp;
  if (recent_.size() < max_recent) recent_.emplace_back();
  recent_[added_++ % max_recent] = stamp;
  return true;
}

const Stamp* ObservedClock::find(babel::Timestamp value) const {
  for (std::size_t age = 1; age <= recent_.size(); ++age) {
    const Stamp& stamp = recent_[(added_ - age) % max_recent];
    if (stamp.value == value) return &stamp;
  }
  return nullptr;
}

babel::Duration ObservedClock::resolution() const { return std::min(least_step + 4 * jitter_, most_jitter); }

}  // namespace babelspec::monitor
