#pragma once

#include "reference/daemon/configuration.hpp"

namespace babelspec::daemon {

// Routes until SIGTERM, SIGINT or SIGHUP. However it ends, it retracts its routes and takes them out of
// the kernel.
void run(const Configuration& configuration);

}  // namespace babelspec::daemon
