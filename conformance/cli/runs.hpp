#pragma once

// What certify, explore and play have in common: targets, their clocks, baselines, and one output folder.

#include <filesystem>

#include "conformance/certify/subject.hpp"
#include "conformance/cli/commands.hpp"
#include "conformance/report/report.hpp"
#include "conformance/testbed/clock_probe.hpp"

namespace babelspec::cli {

struct RunOptions {
  std::vector<std::string> targets;  // By default, the reference.
  std::string binary;
  std::vector<std::string> interfaces;
  std::vector<std::string> modes;
  std::optional<testbed::ClockKind> clock;
  std::uint64_t seed = 1;
  int shard = 1;
  int shards = 1;
  unsigned jobs = 0;
  std::string out = "out";
  std::string baseline;
  std::string write_baseline;
  bool verbose = false;
  bool filtered = false;
};

// The work on one target.
struct Run {
  const RunOptions& options;
  const certify::Subject& subject;
  testbed::ClockChoice clock;
  unsigned workers = 1;
  std::filesystem::path folder;
  std::function<void(const report::Report&)> checkpoint;  // Saves the results so far.

  // A command line that ends by naming the same target on the same clock.
  std::string command(const std::string& words) const;
};

// Completes the heading of a report. If it throws NeedsRealClock, it is called again with that clock.
using Work = std::function<report::Report(const Run&, const report::Report& heading)>;

// Prints and saves the reports.
Exit run_on_each_target(const RunOptions& options, const Work& work);

}  // namespace babelspec::cli
