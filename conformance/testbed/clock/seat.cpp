#include "conformance/testbed/clock/seat.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <mutex>

namespace babelspec::testbed {
namespace {

std::mutex seating;
std::array<int, CPU_SETSIZE> occupants;  // Threads of this process, by CPU.

struct Sitter {
  int seats = 0;
  int cpu = 0;
  cpu_set_t allowed{};
};
thread_local Sitter sitter;

}  // namespace

Seat::Seat() {
  if (sitter.seats++ > 0) return;
  ::sched_getaffinity(0, sizeof sitter.allowed, &sitter.allowed);
  const std::lock_guard lock(seating);
  // Among equals it stays where it is, as the scheduler knows of other processes too.
  sitter.cpu = std::clamp(::sched_getcpu(), 0, CPU_SETSIZE - 1);
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &sitter.allowed) && occupants[cpu] < occupants[sitter.cpu]) sitter.cpu = cpu;
  }
  ++occupants[sitter.cpu];
  cpu_set_t one{};
  CPU_SET(sitter.cpu, &one);
  ::sched_setaffinity(0, sizeof one, &one);
}

Seat::~Seat() {
  if (--sitter.seats > 0) return;
  ::sched_setaffinity(0, sizeof sitter.allowed, &sitter.allowed);
  const std::lock_guard lock(seating);
  --occupants[sitter.cpu];
}

}  // namespace babelspec::testbed
