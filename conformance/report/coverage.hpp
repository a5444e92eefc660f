#pragma once

#include <cstddef>
#include <optional>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// How much of the catalogue a run put to the test.
struct Coverage {
  std::size_t exercised = 0;   // Requirements with a case that passed, warned or failed.
  std::size_t observable = 0;  // Requirements that can be seen from outside.
};

// Over the whole catalogue, or over one level of it.
Coverage coverage(const Report& report, std::optional<requirements::Level> level = std::nullopt);

}  // namespace babelspec::report
