#include "conformance/testbed/clock/tracer/rest.hpp"

#include <sys/syscall.h>

#include <charconv>

#include "conformance/testbed/clock/tracer/proc.hpp"

namespace babelspec::testbed::tracer {
namespace {

// These do nothing but wait.
constexpr long idle_calls[] = {
#ifdef SYS_poll
    SYS_poll,  SYS_select, SYS_epoll_wait,
#endif
    SYS_futex, SYS_ppoll,  SYS_pselect6,   SYS_epoll_pwait, SYS_wait4};

char state_of(pid_t thread) {
  // It follows the thread's name, which may hold anything.
  const std::string stat = read_proc(open_proc(thread, "stat"));
  const std::size_t name_end = stat.rfind(") ");
  return name_end == std::string::npos ? 'X' : stat[name_end + 2];
}

// In nanoseconds, so that it changes whenever any thread has run.
std::uint64_t cpu_time(const Threads& threads) {
  std::uint64_t total = 0;
  for (const auto& [id, thread] : threads) {
    if (id != thread.process->id) continue;
    // As clock_getcpuclockid() would make it, but without that function's own system call.
    const auto clock = static_cast<clockid_t>(~static_cast<unsigned>(id) << 3 | 2);
    timespec used{};
    ::clock_gettime(clock, &used);
    total += used.tv_sec * 1'000'000'000 + used.tv_nsec;
  }
  return total;
}

}  // namespace

bool is_idle(Thread& thread) {
  // The state alone will not do: a thread shows as asleep from just before it is, and may be kept from its
  // CPU in between. This file says "running" until the thread has left the run queue.
  if (!thread.syscall_file) thread.syscall_file = open_proc(thread.id, "syscall");
  const std::string text = read_proc(thread.syscall_file);
  if (text.starts_with("running")) return false;
  long number = -1;
  std::from_chars(text.data(), text.data() + text.size(), number);
  if (thread.held_until || std::ranges::count(idle_calls, number) != 0) return true;
  const char state = state_of(thread.id);
  return state != 'R' && state != 'D';
}

bool are_idle(Threads& threads) {
  // One thread can wake another behind the scan's back, but not without using some CPU time.
  const auto witness = [&] { return threads.size() > 1 ? cpu_time(threads) : 0; };
  const std::uint64_t before = witness();
  return std::ranges::all_of(threads, [](auto& entry) { return is_idle(entry.second); }) &&
         witness() == before;
}

bool has_ended(pid_t process) {
  const char state = state_of(process);
  return state == 'Z' || state == 'X';
}

}  // namespace babelspec::testbed::tracer
