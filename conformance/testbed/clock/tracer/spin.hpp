#pragma once

// A thread that keeps looking at the clock or its descriptors without waiting is waiting in effect, so time
// has to pass for it. Daemons do that when a deadline is near.

#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

// How many readings of the clock each counts as.
enum class Spin : std::uint32_t { reading = 1, poll = 64 };

// Counts the call. After too many, holds the thread for a moment that grows while it goes on, and says so.
inline bool hold_if_spinning(Thread& thread, SharedClock& shared, Spin spin) {
  constexpr Microseconds first_step = 16;
  constexpr Microseconds longest_step = 1000;
  shared.spins += static_cast<std::uint32_t>(spin);
  if (shared.spins < spin_limit) return false;
  shared.spins = 0;
  const Microseconds now = shared.monotonic;
  // Many event loops round their timeouts down to milliseconds, and poll through the rest.
  thread.rounds_down |= spin == Spin::poll && thread.coarse_wait_ended == now;
  thread.spin_step = thread.spun_until == now ? std::min(2 * thread.spin_step, longest_step) : first_step;
  thread.held_until = thread.spun_until = now + thread.spin_step;
  return true;
}

}  // namespace babelspec::testbed::tracer
