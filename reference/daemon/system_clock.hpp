#pragma once

#include <ctime>

#include "reference/router/environment.hpp"

namespace babelspec::daemon {

// CLOCK_MONOTONIC.
class SystemClock final : public babel::Clock {
 public:
  babel::Instant now() override;

  // The kernel stamps packets by the wall clock. This is the same moment on this one.
  babel::Instant from_wall_clock(const timespec& stamp);

 private:
  babel::Instant latest_ = babel::Instant::min();
};

}  // namespace babelspec::daemon
