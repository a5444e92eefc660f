#pragma once

// Phrases that the console, JUnit and HTML outputs share. They return raw text, for the caller to escape.

#include <string>
#include <string_view>
#include <vector>

#include "conformance/report/report.hpp"

namespace babelspec::report {

inline constexpr std::string_view unexpected_pass_advice = "no longer fails; remove it from the baseline";

std::string name_and_version(const Target& target);
std::string run_conditions(const Report& report);  // "virtual clock, seed 1, shard 2/4".
std::string time_taken(const Report& report);      // "3.2 h of protocol time in 12 s".
std::string why_incomplete(const Report& report);  // Empty if the run is complete.
std::string level_label(requirements::Level level);
std::string impact_label(requirements::Impact impact);
std::string citation(const CaseResult& result);               // "MUST, RFC 9616 section 3.2".
std::string about_undeclared_features(const Report& report);  // Empty if there are none.
std::string quantity(std::optional<double> value, std::string_view unit);

// The labelled lines that explain a verdict. `folder` goes before the paths of the result's files.
struct Detail {
  std::string_view label;
  std::string text;
};
std::vector<Detail> details(const CaseResult& result, const std::string& folder);
// The title, the citation and those lines.
std::string in_plain_text(const CaseResult& result);

// Such as "418 cases were not run: rfc8966/3 (150), ...". Empty if this result blocks none.
std::string what_it_blocks(const Report& report, const CaseResult& basic);

}  // namespace babelspec::report
