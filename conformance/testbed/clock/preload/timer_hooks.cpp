// alarm() and timerfd. They fire when one of the process's threads is in a hooked wait.

#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include <algorithm>
#include <csignal>

#include "conformance/testbed/clock/preload/virtual_time.hpp"

using namespace babelspec::testbed;
using namespace babelspec::testbed::preload;

namespace {

// An eventfd stands in for it: both read as a count of eight bytes.
struct TimerFd {
  std::atomic<bool> in_use;
  std::atomic<int> descriptor;
  clockid_t clock;
  std::atomic<Microseconds> expiry;  // 0 while it is disarmed.
  Microseconds period;
};

std::array<TimerFd, 64> timer_fds;
std::atomic<bool> any_timer_fd;
std::atomic<Microseconds> alarm_time;  // 0 while there is none.

TimerFd* timer_at(int descriptor) {
  const auto found = std::ranges::find_if(
      timer_fds, [&](const TimerFd& timer) { return timer.in_use && timer.descriptor == descriptor; });
  return found == timer_fds.end() ? nullptr : &*found;
}

int fail_with(int error) {
  errno = error;
  return -1;
}

}  // namespace

bool babelspec::testbed::preload::fire_alarm() {
  if (alarm_time == 0 || alarm_time > shared().monotonic || alarm_time.exchange(0) == 0) return false;
  kill(getpid(), SIGALRM);
  return true;
}

Microseconds babelspec::testbed::preload::fire_timers() {
  const Microseconds now = shared().monotonic;
  Microseconds next = alarm_time != 0 ? alarm_time.load() : no_deadline;
  if (!any_timer_fd) return next;
  for (TimerFd& timer : timer_fds) {
    Microseconds expiry = timer.expiry;
    if (expiry != 0 && expiry <= now) {
      const Microseconds count = timer.period == 0 ? 1 : 1 + (now - expiry) / timer.period;
      if (timer.expiry.compare_exchange_strong(expiry,
                                               timer.period == 0 ? 0 : expiry + count * timer.period)) {
        eventfd_write(timer.descriptor, count);
        ++shared().work;
      }
    }
    if (timer.expiry != 0) next = std::min(next, timer.expiry.load());
  }
  return next;
}

BABELSPEC_HOOK unsigned alarm(unsigned seconds) noexcept {
  const Microseconds old =
      alarm_time.exchange(seconds == 0 ? 0 : deadline_after(Microseconds{seconds} * 1'000'000));
  return old == 0 ? 0
                  : static_cast<unsigned>(std::max<Microseconds>((old - shared().monotonic) / 1'000'000, 1));
}

BABELSPEC_HOOK int timerfd_create(clockid_t clock, int flags) noexcept {
  const int descriptor = eventfd(0, flags);  // The two have the same flags.
  if (descriptor < 0) return descriptor;
  for (TimerFd& timer : timer_fds) {
    if (timer.in_use.exchange(true)) continue;
    timer.descriptor = descriptor;
    timer.clock = clock;
    any_timer_fd = true;
    return descriptor;
  }
  close(descriptor);
  return fail_with(EMFILE);
}

BABELSPEC_HOOK int timerfd_gettime(int descriptor, itimerspec* setting) noexcept {
  const TimerFd* timer = timer_at(descriptor);
  if (timer == nullptr) return fail_with(EINVAL);
  *setting = {to_timespec(timer->period),
              to_timespec(std::max<Microseconds>(timer->expiry - shared().monotonic, 0))};
  return 0;
}

BABELSPEC_HOOK int timerfd_settime(int descriptor, int flags, const itimerspec* setting,
                                   itimerspec* old) noexcept {
  TimerFd* timer = timer_at(descriptor);
  if (timer == nullptr) return fail_with(EINVAL);
  if (old != nullptr) timerfd_gettime(descriptor, old);
  // Setting a timer forgets the expiries that were not read. The write keeps the read from blocking.
  eventfd_t unread = 0;
  eventfd_write(descriptor, 1);
  eventfd_read(descriptor, &unread);

  const Microseconds value = from_timespec(setting->it_value);
  const Microseconds expiry =
      (flags & TFD_TIMER_ABSTIME) != 0 ? value - offset_of(timer->clock) : deadline_after(value);
  timer->period = from_timespec(setting->it_interval);
  timer->expiry = value == 0 ? 0 : std::max<Microseconds>(expiry, 1);
  return 0;
}

BABELSPEC_HOOK int close(int descriptor) {
  if (TimerFd* timer = any_timer_fd ? timer_at(descriptor) : nullptr) {
    timer->expiry = 0;
    timer->descriptor = -1;
    timer->in_use = false;
  }
  return static_cast<int>(syscall(SYS_close, descriptor));
}
