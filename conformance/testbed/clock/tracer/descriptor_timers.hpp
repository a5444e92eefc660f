#pragma once

// timerfd. The kernel's timer is never armed, and the tracer gives it its expiries.
//
// A copy of the descriptor would keep a closed timer alive in an epoll set. So the tracer keeps none, and
// knows a timer again by a tag that it has left in place of the period.

#include <map>

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/schedule.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

class DescriptorTimers {
 public:
  explicit DescriptorTimers(const SharedClock& shared) : shared_(shared) {}

  static Traps traps();
  // Returns false for a call that is none of these.
  bool handle(const Thread& thread);

  Microseconds deadline() const;
  // Fires one that is due, if there is one.
  bool fire();

 private:
  using Tag = time_t;

  struct Timer {
    Schedule schedule;
    // Where it was last seen.
    pid_t thread = 0;
    pid_t process = 0;
    int descriptor = -1;
  };

  void set(const Thread& thread, const Descriptor& file, Tag tag);
  itimerspec setting(Tag tag) const;
  static Descriptor find(Tag tag, Timer& timer);

  const SharedClock& shared_;
  std::map<Tag, Timer> armed_;
  Tag last_tag_ = 0;
};

}  // namespace babelspec::testbed::tracer
