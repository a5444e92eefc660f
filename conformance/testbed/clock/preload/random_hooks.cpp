// Randomness from the run's seed, so that a daemon jitters the same way each time.

#include <sys/random.h>

#include <cstdlib>

#include "conformance/testbed/clock/preload/virtual_time.hpp"
#include "reference/router/environment.hpp"

using namespace babelspec::testbed::preload;

namespace {

std::uint64_t draw() { return babel::SeededRandom(shared().random_state++).next(); }

}  // namespace

BABELSPEC_HOOK ssize_t getrandom(void* buffer, std::size_t size, unsigned /*flags*/) {
  for (std::uint8_t& octet : std::span(static_cast<std::uint8_t*>(buffer), size)) {
    octet = static_cast<std::uint8_t>(draw());
  }
  return static_cast<ssize_t>(size);
}

BABELSPEC_HOOK int getentropy(void* buffer, std::size_t size) {
  return getrandom(buffer, size, 0) < 0 ? -1 : 0;
}

// The seed that a daemon offers usually comes from /dev/urandom.
BABELSPEC_HOOK void srandom(unsigned /*seed*/) noexcept {
  next_definition(srandom, "srandom")(static_cast<unsigned>(draw()));
}

BABELSPEC_HOOK void srand(unsigned seed) noexcept { srandom(seed); }
