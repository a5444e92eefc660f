#pragma once

#include "conformance/testbed/daemon.hpp"

namespace babelspec::lab {

// Runs a target's daemon on interfaces of the current network namespace until it ends, and throws Error
// unless it ends well or was asked to. It gets the private /run and the PID namespace that its target file
// expects. SIGTERM and SIGINT are passed on, and nothing of it outlives this process.
void launch(const testbed::Daemon& daemon, const testbed::Setup& setup,
            const std::vector<std::string>& interfaces);

}  // namespace babelspec::lab
