#pragma once

// Two socket options bring time into calls that otherwise have none: timeouts, and the time of reception.
// Trapping every read would slow all programs, so a process gets a further filter when it first sets one.

#include <deque>

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

class Sockets {
 public:
  explicit Sockets(SharedClock& shared) : shared_(shared) {}

  static Traps traps();
  // Returns false for a call that is none of these.
  bool handle(Thread& thread);

  // All that the kernel has received so far came at the present virtual time, or before.
  void close_turn();

 private:
  struct Turn {
    Microseconds real_end;
    Microseconds time_of_day;
  };

  void set_option(Thread& thread);
  void add_filter(Thread& thread, const Traps& traps, long result);
  void restamp(const Thread& thread, Word message) const;
  Microseconds virtual_time_of(Microseconds real) const;

  SharedClock& shared_;
  std::size_t filters_added_ = 0;
  bool any_receive_times_ = false;
  std::deque<Turn> turns_;
};

}  // namespace babelspec::testbed::tracer
