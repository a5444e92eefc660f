#pragma once

// System calls that wait with a time limit. The limit is taken away as the call starts, so that the thread
// sleeps in the kernel and is woken by all that would wake it otherwise. At the limit's virtual time the
// tracer interrupts the call, and makes it return what it returns after a timeout.

#include "conformance/testbed/clock/tracer/filter.hpp"
#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

Traps wait_traps();
// Returns false for a call that is none of these.
bool handle_wait(Thread& thread, SharedClock& shared);

// For a call that will not end by itself. It returns `timed_out` if it lasts until the deadline.
void begin_wait(Thread& thread, Deadline deadline, long timed_out);

}  // namespace babelspec::testbed::tracer
