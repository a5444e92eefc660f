// New threads, and condition variables with a time limit.

#include <pthread.h>

#include "conformance/testbed/clock/preload/virtual_time.hpp"

using namespace babelspec::testbed;
using namespace babelspec::testbed::preload;

namespace {

// Any signal to any condition ends every timed wait of the process. POSIX allows spurious wake-ups.
std::atomic<std::uint32_t> condition_signals;

int wait_on_condition(pthread_mutex_t* mutex, Microseconds deadline) {
  const std::uint32_t signals = condition_signals;
  pthread_mutex_unlock(mutex);
  const int woken = wait_until(deadline, true, [&] { return int{condition_signals != signals}; });
  pthread_mutex_lock(mutex);
  return woken == 0 ? ETIMEDOUT : 0;
}

// On some architectures, a look-up without the version finds a form from before glibc 2.3.2.
auto* next_condition_function(const char* name) {
  void* function = dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2");
  return reinterpret_cast<int (*)(pthread_cond_t*)>(function != nullptr ? function : dlsym(RTLD_NEXT, name));
}

}  // namespace

BABELSPEC_HOOK int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*body)(void*),
                                  void* argument) noexcept {
  const int result = next_definition(pthread_create, "pthread_create")(thread, attributes, body, argument);
  ++shared().births;
  return result;
}

BABELSPEC_HOOK int pthread_cond_signal(pthread_cond_t* condition) noexcept {
  static auto* const next = next_condition_function("pthread_cond_signal");
  ++condition_signals;
  return next(condition);
}

BABELSPEC_HOOK int pthread_cond_broadcast(pthread_cond_t* condition) noexcept {
  static auto* const next = next_condition_function("pthread_cond_broadcast");
  ++condition_signals;
  return next(condition);
}

BABELSPEC_HOOK int pthread_cond_clockwait(pthread_cond_t* /*condition*/, pthread_mutex_t* mutex,
                                          clockid_t clock, const timespec* time) {
  return wait_on_condition(mutex, from_timespec(*time) - offset_of(clock));
}

// The condition's clock cannot be asked for, but the two clocks read decades apart.
BABELSPEC_HOOK int pthread_cond_timedwait(pthread_cond_t* condition, pthread_mutex_t* mutex,
                                          const timespec* time) {
  const bool wall = from_timespec(*time) > offset_of(CLOCK_REALTIME) / 2;
  return pthread_cond_clockwait(condition, mutex, wall ? CLOCK_REALTIME : CLOCK_MONOTONIC, time);
}
