#pragma once

#include <functional>

#include "reference/daemon/configuration.hpp"

namespace babelspec::daemon {

// Reads the configuration again. It throws Error if that is bad, or cannot follow the one that is running.
using Reloader = std::function<Configuration(const Configuration& running)>;

// Routes until a signal stops it. However it ends, it retracts its routes and takes them out of the kernel.
void run(const Configuration& configuration, const Reloader& reloader);

}  // namespace babelspec::daemon
