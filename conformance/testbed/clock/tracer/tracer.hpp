#pragma once

// The sandbox's side of the virtual clock (docs/architecture.md). It runs in the init process, and traces
// every other thread. Seccomp stops those at the calls that concern time, and at no others.

#include <chrono>

#include "conformance/testbed/clock/tracer/descriptor_timers.hpp"
#include "conformance/testbed/clock/tracer/randomness.hpp"
#include "conformance/testbed/clock/tracer/rest.hpp"
#include "conformance/testbed/clock/tracer/signal_timers.hpp"
#include "conformance/testbed/clock/tracer/sockets.hpp"
#include "conformance/testbed/sandbox/scripts.hpp"

namespace babelspec::testbed::tracer {

// Any of its functions may throw a Refusal.
class Tracer {
 public:
  // Starts the main script. `children` is a signalfd for SIGCHLD.
  Tracer(const Descriptor& clock_file, int children);

  // Lets everything run that can at the clock's present time, until nothing can.
  Report take_turn(Request request);

 private:
  pid_t start(const std::function<void()>& exec_script);
  bool take_event(bool block);
  Thread& thread_of(pid_t id);
  void on_stop(Thread& thread, int status);
  void on_call(Thread& thread);
  void on_return(Thread& thread);
  void on_signal(Thread& thread, int signal);
  void on_exec(Thread& thread);
  void on_end(pid_t id, int status);

  bool at_rest();
  void give_way(int round);
  bool run_next_due();
  Microseconds deadline() const;
  void let_go(pid_t process);

  SharedClock& shared_;
  std::size_t clock_file_size_;
  int children_;
  Threads threads_;
  std::optional<Report> outcome_;  // What cuts this turn short.

  SignalTimers signal_timers_{shared_};
  DescriptorTimers descriptor_timers_{shared_};
  Sockets sockets_{shared_};
  RandomDevice random_device_{~shared_.seed};

  // A process that is about to exit, and that LeakSanitizer traces meanwhile.
  pid_t leaving_ = 0;
  std::chrono::steady_clock::time_point leaving_since_;

  babel::SeededRandom seeds_{shared_.seed};
  Scripts scripts_;
};

}  // namespace babelspec::testbed::tracer
