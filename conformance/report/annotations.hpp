#pragma once

#include <string>

#include "conformance/report/baseline.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

// The lines by which a GitHub Actions step shows each cause on the run's page. GitHub reads no JUnit.
std::string github_annotations(const Report& report, const Baseline& baseline);

}  // namespace babelspec::report
