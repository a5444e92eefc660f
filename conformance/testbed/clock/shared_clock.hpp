#pragma once

// The memory that a Conductor shares with one sandbox. It is the first page of a file whose rest is the
// vDSO, and the tracer maps that file into every program.

#include <array>
#include <atomic>
#include <cstdint>
#include <ctime>
#include <limits>

namespace babelspec::testbed {

using Microseconds = std::int64_t;
inline constexpr Microseconds no_deadline = std::numeric_limits<Microseconds>::max();

// The largest page of any architecture. vdso.ld has the same number.
inline constexpr std::size_t vdso_offset = 1 << 16;

// A program that reads the clock this often in one turn is waiting for it to move.
inline constexpr std::uint32_t spin_limit = 1024;

constexpr bool is_wall_clock(clockid_t clock) {
  return clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE || clock == CLOCK_REALTIME_ALARM ||
         clock == CLOCK_TAI;
}

// The others count CPU time, and stay as they are.
constexpr bool is_virtual(clockid_t clock) {
  return is_wall_clock(clock) || clock == CLOCK_MONOTONIC || clock == CLOCK_MONOTONIC_RAW ||
         clock == CLOCK_MONOTONIC_COARSE || clock == CLOCK_BOOTTIME || clock == CLOCK_BOOTTIME_ALARM;
}

constexpr timespec to_timespec(Microseconds time) { return {time / 1'000'000, time % 1'000'000 * 1000}; }

struct SharedClock {
  // Set by the conductor.
  std::atomic<Microseconds> monotonic;
  std::atomic<Microseconds> wall_offset;
  std::uint64_t seed;

  std::atomic<std::uint32_t> spins;
  // Where the tracer puts the arguments of a system call that it has a program make.
  alignas(8) std::array<std::uint8_t, 1 << 15> scratch;

  Microseconds read(clockid_t clock) const { return monotonic + (is_wall_clock(clock) ? +wall_offset : 0); }
};

}  // namespace babelspec::testbed
