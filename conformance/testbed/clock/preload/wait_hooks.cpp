// Waiting for descriptors, and sleeping.

#include <poll.h>
#include <sys/epoll.h>
#include <sys/select.h>

#include <algorithm>
#include <csignal>
#include <cstring>

#include "conformance/testbed/clock/preload/virtual_time.hpp"

using namespace babelspec::testbed;
using namespace babelspec::testbed::preload;

namespace {

constexpr std::size_t kernel_sigset_size = _NSIG / 8;

Microseconds deadline_of(const timespec* timeout) {
  return deadline_after(timeout != nullptr ? from_timespec(*timeout) : -1);
}

Microseconds time_left(Microseconds deadline) {
  return std::max<Microseconds>(deadline - shared().monotonic, 0);
}

int poll_until(Microseconds deadline, pollfd* descriptors, nfds_t count, const sigset_t* mask) {
  return wait_until(deadline, true, [&] {
    timespec zero{};
    return static_cast<int>(syscall(SYS_ppoll, descriptors, count, &zero, mask, kernel_sigset_size));
  });
}

int epoll_until(Microseconds deadline, int epoll, epoll_event* events, int room, const sigset_t* mask) {
  return wait_until(deadline, true, [&] {
    return static_cast<int>(syscall(SYS_epoll_pwait, epoll, events, room, 0, mask, kernel_sigset_size));
  });
}

int select_until(Microseconds deadline, int count, std::array<fd_set*, 3> sets, const sigset_t* mask) {
  // The kernel clears the sets when nothing is ready, so each attempt starts from a copy.
  count = std::min(count, FD_SETSIZE);
  const std::size_t size = (std::max(count, 0) + NFDBITS - 1) / NFDBITS * sizeof(fd_mask);
  std::array<fd_set, 3> wanted;
  for (std::size_t i = 0; i < sets.size(); ++i) {
    if (sets[i] != nullptr) std::memcpy(&wanted[i], sets[i], size);
  }
  return wait_until(deadline, true, [&] {
    for (std::size_t i = 0; i < sets.size(); ++i) {
      if (sets[i] != nullptr) std::memcpy(sets[i], &wanted[i], size);
    }
    timespec zero{};
    const struct {
      const sigset_t* mask;
      std::size_t size;
    } signals{mask, kernel_sigset_size};
    return static_cast<int>(syscall(SYS_pselect6, count, sets[0], sets[1], sets[2], &zero, &signals));
  });
}

int sleep_until(Microseconds deadline, timespec* left) {
  const int result = wait_until(deadline, false, [] { return 0; });
  if (result != 0 && left != nullptr) *left = to_timespec(time_left(deadline));
  return result;
}

}  // namespace

BABELSPEC_HOOK int poll(pollfd* descriptors, nfds_t count, int milliseconds) {
  return poll_until(deadline_after(Microseconds{milliseconds} * 1000), descriptors, count, nullptr);
}

BABELSPEC_HOOK int ppoll(pollfd* descriptors, nfds_t count, const timespec* timeout, const sigset_t* mask) {
  return poll_until(deadline_of(timeout), descriptors, count, mask);
}

// What _FORTIFY_SOURCE makes of those two.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
BABELSPEC_HOOK int __poll_chk(pollfd* descriptors, nfds_t count, int milliseconds, std::size_t /*size*/) {
  return poll(descriptors, count, milliseconds);
}

BABELSPEC_HOOK int __ppoll_chk(pollfd* descriptors, nfds_t count, const timespec* timeout,
                               const sigset_t* mask, std::size_t /*size*/) {
  return ppoll(descriptors, count, timeout, mask);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

BABELSPEC_HOOK int select(int count, fd_set* read, fd_set* write, fd_set* except, timeval* timeout) {
  const timespec precise =
      timeout != nullptr ? timespec{timeout->tv_sec, timeout->tv_usec * 1000} : timespec{};
  const Microseconds deadline = deadline_of(timeout != nullptr ? &precise : nullptr);
  const int ready = select_until(deadline, count, {read, write, except}, nullptr);
  if (timeout != nullptr) *timeout = {time_left(deadline) / 1'000'000, time_left(deadline) % 1'000'000};
  return ready;
}

BABELSPEC_HOOK int pselect(int count, fd_set* read, fd_set* write, fd_set* except, const timespec* timeout,
                           const sigset_t* mask) {
  return select_until(deadline_of(timeout), count, {read, write, except}, mask);
}

BABELSPEC_HOOK int epoll_wait(int epoll, epoll_event* events, int room, int milliseconds) {
  return epoll_pwait(epoll, events, room, milliseconds, nullptr);
}

BABELSPEC_HOOK int epoll_pwait(int epoll, epoll_event* events, int room, int milliseconds,
                               const sigset_t* mask) {
  return epoll_until(deadline_after(Microseconds{milliseconds} * 1000), epoll, events, room, mask);
}

BABELSPEC_HOOK int epoll_pwait2(int epoll, epoll_event* events, int room, const timespec* timeout,
                                const sigset_t* mask) {
  return epoll_until(deadline_of(timeout), epoll, events, room, mask);
}

BABELSPEC_HOOK int nanosleep(const timespec* duration, timespec* left) {
  return sleep_until(deadline_of(duration), left);
}

BABELSPEC_HOOK int clock_nanosleep(clockid_t clock, int flags, const timespec* time, timespec* left) {
  const bool absolute = (flags & TIMER_ABSTIME) != 0;
  const int result =
      absolute ? sleep_until(from_timespec(*time) - offset_of(clock), nullptr) : nanosleep(time, left);
  return result == 0 ? 0 : errno;
}

BABELSPEC_HOOK int usleep(useconds_t duration) { return sleep_until(deadline_after(duration), nullptr); }

BABELSPEC_HOOK unsigned sleep(unsigned seconds) {
  timespec left{};
  sleep_until(deadline_after(Microseconds{seconds} * 1'000'000), &left);
  return static_cast<unsigned>(left.tv_sec);
}
