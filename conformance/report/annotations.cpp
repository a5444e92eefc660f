#include "conformance/report/annotations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "conformance/report/causes.hpp"
#include "conformance/report/wording.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

std::string escaped(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : printable(text)) {
    result += special.find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("%{:02X}", int{c});
  }
  return result;
}

}  // namespace

std::string github_annotations(const Report& report, const Baseline& baseline) {
  std::string lines;
  for (const Cause& cause : causes(report)) {
    const auto news = std::ranges::find_if(cause.cases, [&](const CaseResult* result) {
      return baseline.standing(report, *result) != Standing::known_failure;
    });
    if (news == cause.cases.end()) continue;
    const CaseResult& result = **news;
    const std::string title =
        fmt::format("{}: {} ({})", report.target.name, result.id, impact_label(cause.impact));
    lines += fmt::format("::{} title={}::{}\n", result.verdict == Verdict::fail ? "error" : "warning",
                         escaped(title, "%\n:,"), escaped(in_plain_text(result), "%\n"));
  }
  return lines;
}

}  // namespace babelspec::report
