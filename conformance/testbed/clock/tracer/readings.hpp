#pragma once

// System calls that tell the time, and the one that only lets it pass.

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

Traps reading_traps();
// Returns false for a call that is none of these.
bool handle_reading(Thread& thread, SharedClock& shared);

}  // namespace babelspec::testbed::tracer
