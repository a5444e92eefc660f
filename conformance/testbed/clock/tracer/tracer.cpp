#include "conformance/testbed/clock/tracer/tracer.hpp"

#include <poll.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/signalfd.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <utility>

#include "conformance/testbed/clock/tracer/launch.hpp"
#include "conformance/testbed/clock/tracer/proc.hpp"
#include "conformance/testbed/clock/tracer/program.hpp"
#include "conformance/testbed/clock/tracer/readings.hpp"
#include "conformance/testbed/clock/tracer/refusal.hpp"
#include "conformance/testbed/clock/tracer/waits.hpp"

namespace babelspec::testbed::tracer {
namespace {

SharedClock& map_clock(const Descriptor& file) {
  void* memory = ::mmap(nullptr, sizeof(SharedClock), PROT_READ | PROT_WRITE, MAP_SHARED, file.get(), 0);
  if (memory == MAP_FAILED) throw Refusal::forbidden("shared memory");
  return *static_cast<SharedClock*>(memory);
}

Traps all_traps() {
  // LeakSanitizer starts a tracer of its own that way. It attaches by a request that no debugger starts with.
  Traps traps{{SYS_io_uring_setup},
              {SYS_ptrace, {equals(0, PTRACE_TRACEME)}},
              {SYS_ptrace, {equals(0, PTRACE_SEIZE)}},
              {SYS_clone, {{0, CLONE_UNTRACED, CLONE_UNTRACED}}}};
  for (const Traps& more : {reading_traps(), wait_traps(), SignalTimers::traps(), DescriptorTimers::traps(),
                            Sockets::traps(), random_traps()}) {
    traps.insert(traps.end(), more.begin(), more.end());
  }
  return traps;
}

void resume(const Thread& thread, int signal = 0) {
  ::ptrace(thread.epilogue.empty() ? PTRACE_CONT : PTRACE_SYSCALL, thread.id, nullptr, signal);
}

}  // namespace

Tracer::Tracer(const Descriptor& clock_file, int children)
    : shared_(map_clock(clock_file)),
      clock_file_size_(::lseek(clock_file.get(), 0, SEEK_END)),
      children_(children),
      scripts_([this](const auto& exec_script) { return start(exec_script); },
               [this] {
                 while (take_event(true)) continue;
               }) {
  ::prctl(PR_SET_TIMERSLACK, 1);
}

pid_t Tracer::start(const std::function<void()>& exec_script) {
  const pid_t script = launch(all_traps(), exec_script);
  thread_of(script).process->random = babel::SeededRandom(seeds_.next());
  return script;
}

Report Tracer::take_turn(Request request) {
  shared_.spins = 0;
  scripts_.obey(request);
  bool resting = request == Request::time_passed;
  for (int round = 0; !outcome_;) {
    if (resting) {
      if (!run_next_due()) {
        sockets_.close_turn();
        return {Report::rested, deadline()};
      }
      round = 0;
    }
    give_way(round++);
    if (take_event(false)) {
      round = 0;
      resting = false;
    } else {
      resting = at_rest();
    }
  }
  return *std::exchange(outcome_, std::nullopt);
}

// A thread that is stopped for the tracer looks idle too.
bool Tracer::at_rest() {
  if (leaving_ != 0) {
    if (has_ended(leaving_)) {
      leaving_ = 0;
    } else if (std::chrono::steady_clock::now() - leaving_since_ > std::chrono::minutes(1)) {
      throw Refusal("it goes on after LeakSanitizer has traced it");
    }
    return false;
  }
  return are_idle(threads_) && !take_event(false) && !random_device_.refill();
}

// The threads share the tracer's CPU, so one yield usually takes them to their next wait.
void Tracer::give_way(int round) {
  constexpr int yields = 4;
  if (round < yields) return void(::sched_yield());
  const timespec pause{0, 20'000L << std::min(round - yields, 6)};
  std::array<pollfd, 2> events{{{control_descriptor, 0, 0}, {children_, POLLIN, 0}}};
  ::ppoll(events.data(), events.size(), &pause, nullptr);
  if (events[0].revents != 0) ::_exit(0);  // The owner is gone.
  signalfd_siginfo signal{};
  if (events[1].revents != 0 && ::read(children_, &signal, sizeof signal) < 0) ::_exit(1);
}

// One at a time, which is what makes a run repeatable.
bool Tracer::run_next_due() {
  for (auto& [id, thread] : threads_) {
    if (thread.held_until.value_or(no_deadline) <= shared_.monotonic) {
      thread.held_until.reset();
      thread.call.number() == SYS_clone ? let_go(thread.process->id) : on_call(thread);
      return true;
    }
    if (thread.wait && thread.wait->deadline.left(shared_) == 0) {
      thread.wait->expired = true;
      ::ptrace(PTRACE_INTERRUPT, id, nullptr, nullptr);
      take_event(true);
      return true;
    }
  }
  return descriptor_timers_.fire() || signal_timers_.fire();
}

Microseconds Tracer::deadline() const {
  Microseconds earliest = std::min(descriptor_timers_.deadline(), signal_timers_.deadline());
  for (const auto& [id, thread] : threads_) {
    earliest = std::min(earliest, thread.held_until.value_or(no_deadline));
    if (thread.wait) earliest = std::min(earliest, thread.wait->deadline.monotonic(shared_));
  }
  return earliest;
}

bool Tracer::take_event(bool block) {
  int status = 0;
  const pid_t id = ::waitpid(-1, &status, __WALL | (block ? 0 : WNOHANG));
  if (id <= 0) return false;
  WIFSTOPPED(status) ? on_stop(thread_of(id), status) : on_end(id, status);
  return true;
}

// A new thread and its parent both stop, in either order.
Thread& Tracer::thread_of(pid_t id) {
  if (const auto known = threads_.find(id); known != threads_.end()) return known->second;
  if (threads_.size() == most_threads) outcome_ = {Report::too_many_threads};
  const std::string status = read_proc(open_proc(id, "status"));
  const auto process_id = static_cast<pid_t>(proc_field(status, "Tgid:"));
  const auto kin =
      threads_.find(process_id != id ? process_id : static_cast<pid_t>(proc_field(status, "PPid:")));
  std::shared_ptr<Process> process =
      kin != threads_.end() ? kin->second.process : std::make_shared<Process>();
  if (process->id != process_id) {
    const std::uint64_t seed = process->random.next();
    process = std::make_shared<Process>(*process);
    process->id = process_id;
    process->random = babel::SeededRandom(seed);
  }
  return threads_[id] = Thread{.id = id, .process = std::move(process)};
}

void Tracer::on_stop(Thread& thread, int status) {
  const int signal = WSTOPSIG(status);
  switch (status >> 16) {
    case PTRACE_EVENT_SECCOMP: {
      const Registers call = Registers::of(thread.id);
      if (!call.same_call(thread.call)) thread.unfinished.reset();
      thread.call = call;
      return on_call(thread);
    }
    case PTRACE_EVENT_EXEC: return on_exec(thread);
    case PTRACE_EVENT_CLONE:
    case PTRACE_EVENT_FORK:
    case PTRACE_EVENT_VFORK: {
      unsigned long child = 0;
      siginfo_t ignored{};
      ::ptrace(PTRACE_GETEVENTMSG, thread.id, nullptr, &child);
      // It may have come and gone already.
      if (::waitid(P_PID, static_cast<id_t>(child), &ignored, WEXITED | WNOHANG | WNOWAIT | __WALL) == 0)
        thread_of(static_cast<pid_t>(child));
      return resume(thread);
    }
    case PTRACE_EVENT_STOP:
      if (signal == SIGTRAP) return resume(thread);
      return void(::ptrace(PTRACE_LISTEN, thread.id, nullptr, nullptr));  // Job control.
    default: return signal == (SIGTRAP | 0x80) ? on_return(thread) : on_signal(thread, signal);
  }
}

void Tracer::on_call(Thread& thread) {
  switch (thread.call.number()) {
    case SYS_io_uring_setup: throw Refusal("it uses io_uring");
    case SYS_ptrace: throw Refusal("it runs under a debugger or a tracer of its own");
    case SYS_clone: thread.held_until = shared_.monotonic; return;  // Until the others are at rest.
    default: break;
  }
  static_cast<void>(handle_wait(thread, shared_) || handle_reading(thread, shared_) ||
                    sockets_.handle(thread) || descriptor_timers_.handle(thread) ||
                    signal_timers_.handle(thread) || handle_random(thread));
  thread.unfinished.reset();
  if (!thread.held_until) resume(thread);
}

void Tracer::on_return(Thread& thread) {
  long result = Registers::of(thread.id).result();
  for (const auto& step : std::exchange(thread.epilogue, {})) result = step(result);
  Registers restored = thread.call;
  restored.set_result(result);
  restored.store(thread.id);
  resume(thread);
}

void Tracer::on_signal(Thread& thread, int signal) {
  if (thread.unfinished && has_signal(thread.id, "SigCgt:", signal)) thread.unfinished.reset();
  resume(thread, signal);
}

void Tracer::on_exec(Thread& thread) {
  // Whichever thread made the call now has the process's id.
  unsigned long former = 0;
  ::ptrace(PTRACE_GETEVENTMSG, thread.id, nullptr, &former);
  if (static_cast<pid_t>(former) != thread.id) threads_.erase(static_cast<pid_t>(former));
  thread = Thread{.id = thread.id, .process = thread.process};
  signal_timers_.process_replaced(thread.id);
  prepare_program(thread, clock_file_size_);
  resume(thread);
}

void Tracer::on_end(pid_t id, int status) {
  threads_.erase(id);
  signal_timers_.process_ended(id);
  if (const auto report = scripts_.ended(id, status)) outcome_ = report;
}

// A thread has one tracer at most. Without one its trapped calls fail, so the others stay in their waits,
// which have no limit.
void Tracer::let_go(pid_t process) {
  const auto belongs = [&](const auto& entry) { return entry.second.process->id == process; };
  for (const bool caller : {false, true}) {
    for (const auto& entry : threads_) {
      const auto& [id, thread] = entry;
      const bool stopped = thread.held_until || thread.call.number() == SYS_clone;
      if (!belongs(entry) || (thread.call.number() == SYS_clone) != caller || has_ended(id)) continue;
      if (!stopped && ::ptrace(PTRACE_INTERRUPT, id, nullptr, nullptr) == 0) ::waitpid(id, nullptr, __WALL);
      ::ptrace(PTRACE_DETACH, id, nullptr, nullptr);
    }
  }
  std::erase_if(threads_, belongs);
  signal_timers_.process_ended(process);
  leaving_ = process;
  leaving_since_ = std::chrono::steady_clock::now();
}

}  // namespace babelspec::testbed::tracer
