#pragma once

// Time may move only while no thread can run. The kernel does not announce that, so it has to be asked.

#include <map>

#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

using Threads = std::map<pid_t, Thread>;

// Asleep, stopped or dead, as opposed to running, waiting for a CPU or waiting for a disk or a page.
bool is_idle(Thread& thread);

// Whether there was one moment, during this call, at which all were idle.
bool are_idle(Threads& threads);

// Whether the process has ended, which a tracer is not told of one that it has let go.
bool has_ended(pid_t process);

}  // namespace babelspec::testbed::tracer
