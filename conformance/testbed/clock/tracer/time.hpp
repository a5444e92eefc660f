#pragma once

#include <algorithm>
#include <optional>

#include "conformance/testbed/clock/shared_clock.hpp"

namespace babelspec::testbed::tracer {

// Rounds up. Has no value for a time that the kernel would refuse.
constexpr std::optional<Microseconds> from_timespec(const timespec& time) {
  constexpr Microseconds millennium = 31'557'600'000;
  if (time.tv_sec < 0 || time.tv_nsec < 0 || time.tv_nsec >= 1'000'000'000) return std::nullopt;
  return std::min<Microseconds>(time.tv_sec, millennium) * 1'000'000 + (time.tv_nsec + 999) / 1000;
}

constexpr std::optional<Microseconds> from_timeval(const timeval& time) {
  return from_timespec({time.tv_sec + time.tv_usec / 1'000'000, time.tv_usec % 1'000'000 * 1000});
}

constexpr timeval to_timeval(Microseconds time) { return {time / 1'000'000, time % 1'000'000}; }

// A reading of one of the clocks. One of the wall clock follows it when it is stepped.
struct Deadline {
  Microseconds reading = no_deadline;
  clockid_t clock = CLOCK_MONOTONIC;

  // A real timer always fires a little late, and some daemons spin until the clock is past their deadline.
  static Deadline after(Microseconds timeout, const SharedClock& shared) {
    constexpr Microseconds slack = 5;
    return {shared.monotonic + timeout + slack};
  }

  Microseconds monotonic(const SharedClock& shared) const {
    return reading - (shared.read(clock) - shared.monotonic);
  }
  Microseconds left(const SharedClock& shared) const {
    return std::max<Microseconds>(reading - shared.read(clock), 0);
  }
};

}  // namespace babelspec::testbed::tracer
