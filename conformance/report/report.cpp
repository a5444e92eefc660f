#include "conformance/report/report.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace babelspec::report {

std::string_view to_string(Verdict verdict) {
  constexpr std::array<std::string_view, 6> names{"skip", "pass", "warn", "inconclusive", "error", "fail"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view to_string(Warning warning) {
  constexpr std::array<std::string_view, 3> names{"should", "second-reading", "advice"};
  return names.at(static_cast<std::size_t>(warning));
}

std::string CaseResult::explanation() const {
  if (!message.empty() || expected.empty()) return message.empty() ? seen : message;
  return seen.empty() ? "expected " + expected : fmt::format("expected {}; saw {}", expected, seen);
}

std::size_t Report::count(Verdict verdict) const {
  return std::ranges::count(cases, verdict, &CaseResult::verdict);
}

std::size_t Report::count_blocked() const {
  return std::ranges::count_if(cases, [](const CaseResult& result) { return !result.blocked_by.empty(); });
}

}  // namespace babelspec::report
