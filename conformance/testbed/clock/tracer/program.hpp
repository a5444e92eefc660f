#pragma once

#include "conformance/testbed/clock/tracer/thread.hpp"

namespace babelspec::testbed::tracer {

// For a thread that is stopped in exec, before the new program's first instruction. Gives it the vDSO of
// the virtual clock in place of the kernel's, or failing that none, and its random bytes from the seed.
void prepare_program(Thread& thread, std::size_t clock_file_size);

}  // namespace babelspec::testbed::tracer
