#include "conformance/testbed/clock/tracer/rest.hpp"

#include "conformance/testbed/clock/tracer/proc.hpp"

namespace babelspec::testbed::tracer {
namespace {

char state_in(const Descriptor& stat_file) {
  // It follows the thread's name, which may hold anything.
  const std::string stat = read_proc(stat_file);
  const std::size_t name_end = stat.rfind(") ");
  return name_end == std::string::npos ? 'X' : stat[name_end + 2];
}

// In nanoseconds, so that it changes whenever any of its threads has run.
std::uint64_t cpu_time(pid_t process) {
  // As clock_getcpuclockid() would make it, but without that function's own system call.
  const auto clock = static_cast<clockid_t>(~static_cast<unsigned>(process) << 3 | 2);
  timespec used{};
  ::clock_gettime(clock, &used);
  return used.tv_sec * 1'000'000'000 + used.tv_nsec;
}

std::map<pid_t, std::uint64_t> cpu_times(const Threads& threads) {
  std::map<pid_t, std::uint64_t> times;
  for (const auto& [id, thread] : threads) {
    if (!times.contains(thread.process->id)) times[thread.process->id] = cpu_time(thread.process->id);
  }
  return times;
}

// The state alone will not do: a thread shows as asleep from just before it is, and may be kept from its
// CPU in between. This file says "running" until the thread has left the run queue.
bool is_off_cpu(Thread& thread) {
  if (!thread.syscall_file) thread.syscall_file = open_proc(thread.id, "syscall");
  return !read_proc(thread.syscall_file).starts_with("running");
}

// Nor will the call that it is in: even poll() can stall on a page that the kernel is moving.
bool is_asleep(Thread& thread) {
  if (!thread.stat_file) thread.stat_file = open_proc(thread.id, "stat");
  const char state = state_in(thread.stat_file);
  return state != 'R' && state != 'D';
}

}  // namespace

bool is_idle(Thread& thread) { return is_off_cpu(thread) && is_asleep(thread); }

bool are_idle(Threads& threads) {
  if (threads.size() == 1) return is_idle(threads.begin()->second);
  const auto before = cpu_times(threads);
  for (auto& [id, thread] : threads) {
    // The state is slow to read, and a thread cannot stall without running first.
    const std::uint64_t used = before.at(thread.process->id);
    if (thread.asleep_at_cpu_time == used ? !is_off_cpu(thread) : !is_idle(thread)) return false;
    thread.asleep_at_cpu_time = used;
  }
  // One thread can wake another behind the scan's back, but not without using some CPU time.
  return cpu_times(threads) == before;
}

bool has_ended(pid_t process) {
  const char state = state_in(open_proc(process, "stat"));
  return state == 'Z' || state == 'X';
}

}  // namespace babelspec::testbed::tracer
