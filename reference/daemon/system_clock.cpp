#include "reference/daemon/system_clock.hpp"

namespace babelspec::daemon {
namespace {

using namespace std::chrono_literals;

babel::Duration since_epoch(const timespec& time) {
  return std::chrono::seconds(time.tv_sec) + babel::Duration(time.tv_nsec / 1000);
}

babel::Duration read_clock(clockid_t clock) {
  timespec time{};
  ::clock_gettime(clock, &time);
  return since_epoch(time);
}

}  // namespace

babel::Instant SystemClock::now() {
  return latest_ = std::max(latest_, babel::Instant(read_clock(CLOCK_MONOTONIC)));
}

babel::Instant SystemClock::from_wall_clock(const timespec& stamp) {
  // Losing the processor between reading one clock and the other would go straight into an RTT sample.
  for (int attempts_left = 3;; --attempts_left) {
    const babel::Instant before = now();
    const babel::Duration age = read_clock(CLOCK_REALTIME) - since_epoch(stamp);
    if (now() - before > 5us && attempts_left > 0) continue;
    // No packet waits this long, or less than no time: the wall clock was stepped.
    return age < 0s || age > 1min ? before : before - age;
  }
}

}  // namespace babelspec::daemon
