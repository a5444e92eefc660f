#pragma once

#include <string>
#include <string_view>

#include "conformance/report/report.hpp"

namespace babelspec::report {

std::string to_json(const Report& report);

// Throws Error, naming `file` and the field. Unknown fields are passed over: schema 1 only ever grows.
Report parse_json(std::string_view text, std::string_view file);

}  // namespace babelspec::report
