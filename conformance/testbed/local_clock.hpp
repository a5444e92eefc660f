#pragma once

#include <cmath>

#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::testbed {

// One device's clock, as a function of the network's time.
struct LocalClock {
  Duration offset = 1000s;
  double drift_ppm = 0;  // Positive runs fast.

  Instant local(Instant network) const {
    const double gained = static_cast<double>(network.time_since_epoch().count()) * drift_ppm / 1e6;
    return network + offset + Duration(std::llround(gained));
  }

  // A network time by which this clock has reached `time`, late by a microsecond at most.
  Instant network(Instant time) const {
    if (time == never) return never;
    const auto elapsed = static_cast<double>((time - offset).time_since_epoch().count());
    Instant result(Duration(std::llround(elapsed / (1 + drift_ppm / 1e6))));
    while (local(result) < time) result += 1us;
    return result;
  }
};

}  // namespace babelspec::testbed
