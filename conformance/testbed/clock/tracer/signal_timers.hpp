#pragma once

// Timers that send a signal: alarm(), the real interval timer, and POSIX timers. The kernel never hears of
// them. Those that count CPU time are left to it.

#include <csignal>
#include <vector>

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/schedule.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

class SignalTimers {
 public:
  explicit SignalTimers(const SharedClock& shared) : shared_(shared) {}

  static Traps traps();
  // Returns false for a call that is none of these.
  bool handle(const Thread& thread);

  Microseconds deadline() const;
  // Fires one that is due, if there is one.
  bool fire();

  // The interval timer alone outlasts an exec.
  void process_replaced(pid_t process);
  void process_ended(pid_t process);

 private:
  struct Timer {
    pid_t process = 0;
    int id = 0;
    clockid_t clock = CLOCK_MONOTONIC;
    sigevent event{};
    Schedule schedule;
    int overruns = 0;
  };

  Timer& interval_timer(pid_t process);
  bool handle_interval_timer(const Thread& thread);
  void create(const Thread& thread);
  void operate(const Thread& thread, std::vector<Timer>::iterator timer);
  static void notify(Timer& timer, std::int64_t expiries);

  const SharedClock& shared_;
  std::vector<Timer> timers_;
  int next_id_ = 1 << 20;  // Clear of the kernel's.
};

}  // namespace babelspec::testbed::tracer
