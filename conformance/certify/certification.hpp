#pragma once

#include <filesystem>
#include <functional>

#include "conformance/certify/case_runner.hpp"

namespace babelspec::certify {

struct Job {
  testbed::Target target;
  RunSettings settings;
  Plan plan;
  unsigned workers = 1;
  std::filesystem::path folder;  // For captures. If it is empty, none is written.
  std::string command;           // What reruns this job, before any --only.

  // Neither is called by two threads at once. The second gets the results so far, every few seconds.
  std::function<void(const report::CaseResult&)> on_result;
  std::function<void(const report::Report&)> on_checkpoint;
  std::string defect;  // What the target did instead of starting, when it was tried alone.
};

// Runs the plan and adds its results to `report`. An interruption, or a folder that cannot be written,
// ends it early and is noted there. Throws NeedsRealClock.
report::Report certify(const Job& job, report::Report report);

}  // namespace babelspec::certify
