#include "conformance/testbed/clock/preload/virtual_time.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdio>

#include "conformance/testbed/sandbox/protocol.hpp"

namespace babelspec::testbed::preload {
namespace {

// A real timer always fires a little late, and some daemons spin until the clock is past their deadline.
constexpr Microseconds timer_slack = 5;
constexpr int spin_limit = 1024;
constexpr Microseconds first_spin_step = 16;
constexpr Microseconds longest_spin_step = 1000;

std::atomic<SharedClock*> mapping;

struct ThreadState {
  ThreadSlot* slot = nullptr;
  int spins = 0;
  Microseconds spin_step = first_spin_step;
};
[[gnu::tls_model("initial-exec")]] constinit thread_local ThreadState this_thread;

[[noreturn]] void give_up(const char* reason) {
  dprintf(STDERR_FILENO, "babelspec's clock library: %s\n", reason);
  _exit(125);
}

// Raw system calls, since a sanitiser may read the clock before its own wrappers work.
SharedClock* map_shared_clock() {
  const long folder = syscall(SYS_openat, AT_FDCWD, work_folder, O_DIRECTORY | O_CLOEXEC);
  const long file = syscall(SYS_openat, folder, shared_clock_name, O_RDWR | O_CLOEXEC);
  const long address =
      syscall(SYS_mmap, nullptr, sizeof(SharedClock), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0L);
  if (address == -1) give_up("cannot map the shared clock");
  syscall(SYS_close, file);
  syscall(SYS_close, folder);
  return reinterpret_cast<SharedClock*>(address);  // NOLINT(performance-no-int-to-ptr)
}

ThreadSlot& claim_slot() {
  const std::int32_t self = gettid();
  for (std::uint32_t i = 0; i < shared().slots.size(); ++i) {
    ThreadSlot& slot = shared().slots[i];
    std::int32_t owner = 0;
    // It may be this thread's already, from before an exec.
    if (!slot.thread.compare_exchange_strong(owner, self) && owner != self) continue;
    std::uint32_t in_use = shared().slots_in_use;
    while (in_use <= i && !shared().slots_in_use.compare_exchange_weak(in_use, i + 1)) {
    }
    return slot;
  }
  give_up("too many threads");
}

[[gnu::constructor]] void announce_process() {
  ++shared().births;
  pthread_atfork(nullptr, [] { ++shared().births; }, [] { this_thread = {}; });
}

}  // namespace

SharedClock& shared() {
  if (mapping.load(std::memory_order_acquire) == nullptr) mapping = map_shared_clock();
  return *mapping.load(std::memory_order_relaxed);
}

bool is_virtual(clockid_t clock) {
  return clock >= 0 && clock != CLOCK_PROCESS_CPUTIME_ID && clock != CLOCK_THREAD_CPUTIME_ID;
}

Microseconds offset_of(clockid_t clock) {
  const bool wall = clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE ||
                    clock == CLOCK_REALTIME_ALARM || clock == CLOCK_TAI;
  return wall ? shared().realtime_offset.load() : 0;
}

Microseconds deadline_after(Microseconds timeout) {
  if (timeout < 0) return no_deadline;
  return shared().monotonic + timeout + (timeout == 0 ? 0 : timer_slack);
}

void count_spin(int weight) {
  this_thread.spins += weight;
  if (this_thread.spins < spin_limit) return;
  const Microseconds step = this_thread.spin_step;
  park(shared().monotonic + step, false, ++shared().work);
  this_thread.spin_step = std::min(2 * step, longest_spin_step);
}

bool park(Microseconds deadline, bool listening, std::uint32_t seen_work) {
  const int saved_errno = errno;
  this_thread = {.slot = this_thread.slot != nullptr ? this_thread.slot : &claim_slot()};
  ThreadSlot& slot = *this_thread.slot;
  slot.deadline = deadline;
  slot.listening = listening;
  slot.seen_work = seen_work;
  futex_set(slot.state, ThreadSlot::parked);

  // Only a wait with a limit is ended by every signal handler, as poll() is.
  constexpr Microseconds an_hour = 3'600'000'000;
  bool signalled = false;
  while (slot.state == ThreadSlot::parked && !signalled) {
    signalled = futex_wait(slot.state, ThreadSlot::parked, an_hour) != 0 && errno == EINTR;
  }
  slot.state = ThreadSlot::awake;
  errno = saved_errno;
  return !signalled;
}

}  // namespace babelspec::testbed::preload
