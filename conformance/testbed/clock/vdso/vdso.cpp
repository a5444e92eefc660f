// Stands in for the kernel's vDSO, so that reading the virtual clock needs no system call. A program that
// does not use it makes the call, and the tracer gives the same answer.
//
// It runs on other people's stacks, with no library and nothing to relocate.

#include <sys/syscall.h>
#include <sys/time.h>

#include "conformance/testbed/clock/shared_clock.hpp"

using namespace babelspec::testbed;

extern "C" [[gnu::visibility("hidden")]] SharedClock shared_clock;  // Placed by vdso.ld.

namespace {

long system_call(long number, long first, const void* second) {
#if defined(__x86_64__)
  asm volatile("syscall" : "+a"(number) : "D"(first), "S"(second) : "rcx", "r11", "memory");
  return number;
#elif defined(__aarch64__)
  register long x8 asm("x8") = number;
  register long x0 asm("x0") = first;
  register const void* x1 asm("x1") = second;
  asm volatile("svc #0" : "+r"(x0) : "r"(x8), "r"(x1) : "memory");
  return x0;
#else
  return -1;  // The tracer runs on no other.
#endif
}

}  // namespace

// vdso.ld gives these the kernel's names.
extern "C" long read_clock(clockid_t clock, timespec* result) {
  // The tracer makes time pass for a program that spins.
  if (!is_virtual(clock) || ++shared_clock.spins >= spin_limit)
    return system_call(SYS_clock_gettime, clock, result);
  *result = to_timespec(shared_clock.read(clock));
  return 0;
}

extern "C" long read_time_of_day(timeval* result, struct timezone* zone) {
  timespec now{};
  read_clock(CLOCK_REALTIME, &now);
  if (result != nullptr) *result = {now.tv_sec, now.tv_nsec / 1000};
  if (zone != nullptr) *zone = {};
  return 0;
}

extern "C" time_t read_seconds(time_t* result) {
  timespec now{};
  read_clock(CLOCK_REALTIME, &now);
  if (result != nullptr) *result = now.tv_sec;
  return now.tv_sec;
}
