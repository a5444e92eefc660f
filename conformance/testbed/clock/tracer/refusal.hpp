#pragma once

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>

namespace babelspec::testbed::tracer {

// Why the virtual clock cannot serve this program. It reaches the user as NeedsRealClock.
struct Refusal : std::runtime_error {
  using runtime_error::runtime_error;

  static Refusal forbidden(const std::string& mechanism, int error = errno) {
    return Refusal{"this kernel or container does not allow " + mechanism + " (" + std::strerror(error) +
                   ")"};
  }
};

}  // namespace babelspec::testbed::tracer
