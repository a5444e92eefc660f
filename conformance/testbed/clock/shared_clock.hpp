#pragma once

// The memory that the Conductor shares with the library preloaded into one sandbox.
//
// A thread that would wait parks instead. Only the conductor wakes it, one thread at a time, and time
// moves only while every thread is parked or asleep in the kernel.

#include <linux/futex.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <ctime>
#include <limits>

namespace babelspec::testbed {

inline constexpr const char* shared_clock_name = ".clock";  // In the sandbox's work folder.

using Microseconds = std::int64_t;
inline constexpr Microseconds no_deadline = std::numeric_limits<Microseconds>::max();

struct ThreadSlot {
  enum State : std::uint32_t { awake, parked };

  std::atomic<std::int32_t> thread;  // Its id in the sandbox, or 0 for a free slot.
  std::atomic<std::uint32_t> state;
  // Set before it parks:
  Microseconds deadline;
  bool listening;           // It waits for descriptors too, so others' work may concern it.
  std::uint32_t seen_work;  // SharedClock::work before it last looked at them.
};

struct SharedClock {
  std::atomic<Microseconds> monotonic;
  std::atomic<Microseconds> realtime_offset;
  std::atomic<std::uint64_t> random_state;
  std::atomic<std::uint32_t> work;    // Grows whenever something ran that may have made a descriptor ready.
  std::atomic<std::uint32_t> births;  // Grows with every new process or thread.
  std::atomic<std::uint32_t> slots_in_use;
  std::array<ThreadSlot, 256> slots;
};

// Returns 0, or -1 with errno set, as the system call does.
inline long futex_wait(std::atomic<std::uint32_t>& word, std::uint32_t expected, Microseconds limit) {
  const timespec timeout{limit / 1'000'000, limit % 1'000'000 * 1000};
  return ::syscall(SYS_futex, &word, FUTEX_WAIT, expected, &timeout);
}

inline void futex_set(std::atomic<std::uint32_t>& word, std::uint32_t value) {
  word = value;
  ::syscall(SYS_futex, &word, FUTEX_WAKE, 1);
}

}  // namespace babelspec::testbed
