#pragma once

#include <optional>
#include <string>
#include <vector>

#include "conformance/script/mode.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::certify {

// What one report is about.
struct Subject {
  testbed::Target target;
  std::string argument;  // As the user named it.
  std::optional<script::Mode> mode;
};

// One for each of `names`, which are as for --modes. The mode's name is added to the target's, so each has a
// report and a baseline of its own. Throws Error at a mode that is unknown, or that the target lacks.
std::vector<Subject> in_modes(const Subject& plain, const std::vector<std::string>& names);

std::string mode_choices();

}  // namespace babelspec::certify
