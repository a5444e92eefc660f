#pragma once

#include "conformance/testbed/clock/tracer/time.hpp"

namespace babelspec::testbed::tracer {

// When a timer expires: never, once, or periodically.
struct Schedule {
  Deadline next;
  Microseconds period = 0;

  // `clock` is given if the value is a reading of it. Has no value for a setting that is not valid.
  static std::optional<Schedule> of(const itimerspec& setting, std::optional<clockid_t> clock,
                                    const SharedClock& shared) {
    const auto value = from_timespec(setting.it_value);
    const auto period = from_timespec(setting.it_interval);
    if (!value || !period) return std::nullopt;
    if (*value == 0) return Schedule{};
    return Schedule{clock ? Deadline{*value, *clock} : Deadline::after(*value, shared), *period};
  }

  bool armed() const { return next.reading != no_deadline; }

  itimerspec setting(const SharedClock& shared) const {
    return {to_timespec(period), to_timespec(armed() ? std::max<Microseconds>(next.left(shared), 1) : 0)};
  }

  // Moves past the expiries that are due, and counts them.
  std::int64_t take_expiries(const SharedClock& shared) {
    if (next.left(shared) > 0) return 0;
    const std::int64_t count = period == 0 ? 1 : 1 + (shared.read(next.clock) - next.reading) / period;
    next = period == 0 ? Deadline{} : Deadline{next.reading + count * period, next.clock};
    return count;
  }
};

}  // namespace babelspec::testbed::tracer
