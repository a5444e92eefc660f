#pragma once

#include <span>
#include <string>

#include "conformance/report/baseline.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::report {

// The output folder's index.html. It stands alone, except that it links to the captures.
std::string to_html(std::span<const Report> reports, const Baseline& baseline);

}  // namespace babelspec::report
