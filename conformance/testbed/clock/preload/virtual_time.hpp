#pragma once

// The core of the preloaded library. It runs inside other people's programs, so it allocates nothing,
// throws nothing and needs only the C library.

#include <dlfcn.h>

#include <cerrno>

#include "conformance/testbed/clock/shared_clock.hpp"

#define BABELSPEC_HOOK extern "C" __attribute__((visibility("default")))

namespace babelspec::testbed::preload {

// The definition that this library hides.
template <typename Function>
Function* next_definition(Function* /*hook*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

SharedClock& shared();

// Whether the clock is simulated; those that count CPU time are not.
bool is_virtual(clockid_t clock);
// What to add to the monotonic time to get this clock's.
Microseconds offset_of(clockid_t clock);

constexpr Microseconds from_timespec(const timespec& time) {
  constexpr Microseconds century = 3'155'760'000;
  return (time.tv_sec < century ? time.tv_sec : century) * 1'000'000 + (time.tv_nsec + 999) / 1000;
}
constexpr timespec to_timespec(Microseconds time) { return {time / 1'000'000, time % 1'000'000 * 1000}; }

// A negative timeout has no deadline.
Microseconds deadline_after(Microseconds timeout);

// For a thread that looked at the clock or its descriptors without waiting. One that keeps doing so is
// waiting in effect, so time is made to pass for it.
void count_spin(int weight);

// Returns false if a signal ended the wait.
bool park(Microseconds deadline, bool listening, std::uint32_t seen_work);

// Sends SIGALRM if it is due, and says whether it was.
bool fire_alarm();
// Delivers the process's timerfd expiries that are due, and returns when the next one or the alarm is.
Microseconds fire_timers();

// Stands in for a blocking call. `poll` is its non-blocking form, and returns 0 if nothing is ready.
template <typename Poll>
int wait_until(Microseconds deadline, bool listening, Poll poll) {
  ++shared().work;
  for (bool waited = false;; waited = true) {
    const Microseconds next_timer = fire_timers();
    const std::uint32_t seen_work = shared().work;
    if (const int ready = poll()) return ready;
    if (shared().monotonic >= deadline) {
      if (!waited) count_spin(64);
      return 0;
    }
    if (!park(deadline < next_timer ? deadline : next_timer, listening, seen_work) || fire_alarm()) {
      errno = EINTR;
      return -1;
    }
  }
}

}  // namespace babelspec::testbed::preload
