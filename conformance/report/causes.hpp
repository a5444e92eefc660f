#pragma once

// A run's findings, sorted so that a reader can tell which of them matter.

#include <string>
#include <vector>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// The failures and warnings that break one requirement, or that end the target in one way.
struct Cause {
  requirements::Impact impact = requirements::Impact::none;
  Verdict verdict = Verdict::warn;  // The worst among its cases.
  std::string requirement;          // Empty for a crash.
  std::string summary;
  std::vector<const CaseResult*> cases;  // Failures first.
};

// By impact, then failures before warnings, then in the RFCs' order.
std::vector<Cause> causes(const Report& report);

// The cases that were not run because this one failed.
std::vector<const CaseResult*> blocked_by(const Report& report, const CaseResult& basic);

}  // namespace babelspec::report
