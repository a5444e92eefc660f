#include "conformance/testbed/clock/tracer/launch.hpp"

#include <linux/seccomp.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <sys/syscall.h>

#include <array>

#include "conformance/testbed/clock/tracer/proc.hpp"
#include "conformance/testbed/clock/tracer/refusal.hpp"

namespace babelspec::testbed::tracer {
namespace {

// The tracer yields after every step, and since Linux 6.12 each yield costs it a whole slice. With the
// usual slice, any other work on the CPU would all but stop it. The script inherits the short one.
void shorten_slice() {
  const struct {
    std::uint32_t size = 48, policy = static_cast<std::uint32_t>(::sched_getscheduler(0));
    std::uint64_t flags = 0;
    std::int32_t nice = ::nice(0), priority = 0;
    std::uint64_t slice_ns = 100'000, deadline = 0, period = 0;
  } attributes;
  ::syscall(SYS_sched_setattr, 0, &attributes, 0);
}

}  // namespace

pid_t launch(const Traps& traps, const std::function<void()>& exec_script) {
  shorten_slice();
  std::vector<sock_filter> filter = compile(traps);
  const sock_fprog program{static_cast<unsigned short>(filter.size()), filter.data()};
  // The child says whether it has its filter, and is then told that it has its tracer.
  std::array<int, 2> ends{};
  const bool paired = ::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) == 0;
  const pid_t child = paired ? ::fork() : -1;
  if (child < 0) throw Refusal::forbidden("another process");
  const Descriptor line(ends[child == 0 ? 1 : 0]);
  ::close(ends[child == 0 ? 0 : 1]);
  int error = EPERM;
  if (child == 0) {
    const bool filtered =
        ::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
        ::syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW, &program) == 0;
    error = filtered ? 0 : errno;
    if (::write(line.get(), &error, sizeof error) > 0 && ::read(line.get(), &error, sizeof error) > 0)
      exec_script();
    ::_exit(127);
  }
  if (::read(line.get(), &error, sizeof error) <= 0 || error != 0) throw Refusal::forbidden("seccomp", error);
  constexpr long options = PTRACE_O_TRACESECCOMP | PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEEXEC |
                           PTRACE_O_TRACECLONE | PTRACE_O_TRACEFORK | PTRACE_O_TRACEVFORK;
  if (::ptrace(PTRACE_SEIZE, child, nullptr, options) != 0) throw Refusal::forbidden("ptrace");
  // Without this file there is no telling that a thread is asleep.
  if (read_proc(open_proc(child, "syscall")).empty()) throw Refusal::forbidden("reading /proc/PID/syscall");
  if (::write(line.get(), &error, sizeof error) <= 0) throw Refusal::forbidden("another process");
  return child;
}

}  // namespace babelspec::testbed::tracer
