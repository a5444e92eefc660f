#pragma once

#include <functional>

#include "conformance/lab/result.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::lab {

struct LabOptions {
  std::vector<std::string> targets{"reference"};  // Dealt to the nodes in turn.
  std::optional<testbed::ClockKind> clock;        // By default virtual, if every target follows it.
  std::uint64_t seed = 1;
  bool strict = false;
  std::function<void(testbed::ClockKind)> on_clock_chosen = [](testbed::ClockKind) {};
  // With the reason why a target cannot go on in virtual time. The lab then starts again.
  std::function<void(const std::string&)> on_clock_left = [](const std::string&) {};
  std::function<testbed::Target(const std::string&)> find = [](const std::string& name) {
    return testbed::find_target(name);
  };
};

// The reference, and each shipped target whose daemon is on this machine.
std::vector<std::string> available_targets();

// Plays and judges every run of a scenario. Throws Error if a target cannot take part.
LabResult run_lab(Scenario scenario, const LabOptions& options);

}  // namespace babelspec::lab
