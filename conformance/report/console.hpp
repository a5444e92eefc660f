#pragma once

#include <filesystem>
#include <string>

#include "conformance/report/baseline.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

struct ConsoleOptions {
  bool colour = false;
  bool list_passes = false;   // Otherwise each section only counts them.
  std::filesystem::path out;  // The output folder, so that captures are named by a path that opens.
  bool annotate = false;      // For GitHub Actions.
};

// The basics that failed, the tree by RFC section, the reasons for skips, a block for each finding, the
// measurements, and the short list of causes. If most cases were blocked, only the first and the last.
std::string console_report(const Report& report, const Baseline& baseline, const ConsoleOptions& options);

// One line with counts, coverage and time, and one more each for undeclared features and an incomplete run.
std::string console_summary(const Report& report, const Baseline& baseline, const ConsoleOptions& options);

}  // namespace babelspec::report
