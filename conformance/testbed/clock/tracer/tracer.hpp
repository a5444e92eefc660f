#pragma once

// The sandbox's side of the virtual clock (docs/architecture.md). It runs in the init process, and traces
// every other thread. Seccomp stops those at the calls that concern time, and at no others.

#include <chrono>

#include "conformance/testbed/clock/tracer/descriptor_timers.hpp"
#include "conformance/testbed/clock/tracer/randomness.hpp"
#include "conformance/testbed/clock/tracer/rest.hpp"
#include "conformance/testbed/clock/tracer/signal_timers.hpp"
#include "conformance/testbed/clock/tracer/sockets.hpp"
#include "conformance/testbed/sandbox/protocol.hpp"

namespace babelspec::testbed::tracer {

// Any of its functions may throw a Refusal.
class Tracer {
 public:
  // Forks the script's process, which calls `exec_script`. `children` is a signalfd for SIGCHLD.
  Tracer(const Descriptor& clock_file, int children, void (*exec_script)());

  // Lets everything run that can at the clock's present time, until nothing can.
  Report take_turn(Request request);

 private:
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
  pid_t script_ = 0;
  Threads threads_;
  std::optional<Report> outcome_;  // Once there will be no more turns.

  SignalTimers signal_timers_{shared_};
  DescriptorTimers descriptor_timers_{shared_};
  Sockets sockets_{shared_};
  RandomDevice random_device_{~shared_.seed};

  // A process that is about to exit, and that LeakSanitizer traces meanwhile.
  pid_t leaving_ = 0;
  std::chrono::steady_clock::time_point leaving_since_;
};

}  // namespace babelspec::testbed::tracer
