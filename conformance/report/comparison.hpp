#pragma once

// What changed between two runs. Everything here points into the reports that were compared.

#include <map>
#include <span>
#include <vector>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// In the order in which they are shown.
enum class Change {
  newly_failing,
  newly_undecided,  // Inconclusive or in error.
  newly_warning,
  fixed,             // It failed or warned, and now does better.
  no_longer_tested,  // Skipped or left out, which fixes nothing.
  newly_passing,     // It had no verdict before.
};

// One of the two is null if that run lacks the case.
struct ChangedCase {
  const CaseResult* before = nullptr;
  const CaseResult* after = nullptr;

  const CaseResult& latest() const { return after != nullptr ? *after : *before; }
};

struct MovedMeasurement {
  const Measurement* before = nullptr;
  const Measurement* after = nullptr;
};

// One target. If only one of the runs has it, nothing else is filled in.
struct Comparison {
  const Report* before = nullptr;
  const Report* after = nullptr;
  std::map<Change, std::vector<ChangedCase>> cases;
  std::vector<MovedMeasurement> moved;
};

// Targets are paired by name, unless each run has just one. A measurement has moved if it differs by more
// than `tolerance`, which is a fraction of its old value.
std::vector<Comparison> compare(std::span<const Report> before, std::span<const Report> after,
                                double tolerance);

// 2 if a run is incomplete, a case is newly undecided or a target has gone; else 1 if a case is newly
// failing; else 0.
int exit_status(std::span<const Comparison> comparisons);

}  // namespace babelspec::report
