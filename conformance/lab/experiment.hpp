#pragma once

#include "conformance/lab/result.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::lab {

struct Cast {
  const testbed::Target* target = nullptr;
  bool in_process = false;  // It is the reference, so the lab builds and configures it itself.
};

// Plays one run with one target for each node, and fills in its histories, its findings and the checks that
// need no expectation. What was recorded before an error is kept.
void play(const Scenario& scenario, const RunSpec& run, const std::vector<Cast>& cast,
          testbed::ClockKind clock, std::uint64_t seed, RunResult& result);

}  // namespace babelspec::lab
