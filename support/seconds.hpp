#pragma once

#include <chrono>

namespace babelspec {

// For reports and plots.
inline double seconds(std::chrono::duration<double> duration) { return duration.count(); }

template <typename Clock, typename Duration>
double seconds(std::chrono::time_point<Clock, Duration> time) {
  return seconds(time.time_since_epoch());
}

}  // namespace babelspec
