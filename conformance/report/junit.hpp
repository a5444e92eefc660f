#pragma once

#include <string>

#include "conformance/report/baseline.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

// JUnit XML that has a failure or an error exactly when exit_status() is not 0.
std::string to_junit(const Report& report, const Baseline& baseline);

}  // namespace babelspec::report
