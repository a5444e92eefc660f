#pragma once

#include <optional>

#include "conformance/testbed/target.hpp"

namespace babelspec::testbed {

// Starts the target once, to see that it speaks at all and which clock it can be tested on: `wanted`, or
// else the virtual one if the target follows it. Static and Go programs do not, since they bypass the
// preloaded library. Throws, with the end of the target's log, if there is no such clock.
ClockKind choose_clock(const Target& target, std::optional<ClockKind> wanted);

}  // namespace babelspec::testbed
