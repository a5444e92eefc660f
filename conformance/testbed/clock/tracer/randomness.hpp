#pragma once

// Randomness from the run's seed, so that a daemon jitters the same way each time.

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

// Returns how many bytes it wrote, which for a large size may be fewer, or -EFAULT.
long write_random(const Thread& thread, Word address, std::size_t size);

Traps random_traps();
// Returns false for a call other than getrandom().
bool handle_random(const Thread& thread);

// A pipe that is mounted over /dev/urandom.
class RandomDevice {
 public:
  explicit RandomDevice(std::uint64_t seed);

  // Returns whether that was needed, since a reader may have been waiting.
  bool refill();

 private:
  babel::SeededRandom random_;
  Descriptor pipe_;
};

}  // namespace babelspec::testbed::tracer
