#pragma once

#include <sys/types.h>

#include <functional>

#include "conformance/testbed/clock/tracer/filter.hpp"

namespace babelspec::testbed::tracer {

// Forks a process that this one traces, and that calls `exec_script` once it has the traps.
pid_t launch(const Traps& traps, const std::function<void()>& exec_script);

}  // namespace babelspec::testbed::tracer
