#pragma once

#include <optional>
#include <string>

#include "conformance/testbed/target.hpp"

namespace babelspec::testbed {

struct ClockChoice {
  ClockKind kind = ClockKind::virtual_time;
  std::string reason;  // Why it is the real clock, if that was not asked for: "it uses io_uring".
  std::string defect;  // For a target that exits or stays silent on either clock: what it did, with its log.
};

// Starts the target alone to find the fastest clock that it follows. Throws if that is not the `wanted` one.
ClockChoice probe_clock(const Target& target, std::optional<ClockKind> wanted);

// The same for jobs that have no use for a target with a defect, which is thrown too.
ClockKind choose_clock(const Target& target, std::optional<ClockKind> wanted);

}  // namespace babelspec::testbed
