#include "conformance/report/wording.hpp"

#include <fmt/format.h>

#include <cmath>

namespace babelspec::report {
namespace {

std::string span_of_time(double seconds) {
  if (seconds < 120) return fmt::format("{:.1f} s", seconds);
  return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

std::string name_and_version(const Target& target) {
  return target.version.empty() ? target.name : target.name + " " + target.version;
}

std::string run_conditions(const Report& report) {
  std::string text = fmt::format("{} clock, seed {}", report.clock, report.seed);
  const auto& [indices, count] = report.shards;
  if (std::ssize(indices) < count) text += fmt::format(", shard {}/{}", fmt::join(indices, "+"), count);
  return report.filtered ? text + ", selected cases" : text;
}

std::string time_taken(const Report& report) {
  return fmt::format("{} of protocol time in {}", span_of_time(report.protocol_seconds),
                     span_of_time(report.wall_seconds));
}

std::string why_incomplete(const Report& report) {
  std::vector<std::string> reasons;
  if (report.interrupted) reasons.emplace_back("the run was interrupted");
  if (const auto& missing = report.missing_shards; !missing.empty()) {
    reasons.push_back(fmt::format("no results for shard{} {} of {}", missing.size() > 1 ? "s" : "",
                                  fmt::join(missing, ", "), report.shards.count));
  }
  if (!report.error.empty()) reasons.push_back(report.error);
  return fmt::format("{}", fmt::join(reasons, "; "));
}

std::string level_label(requirements::Level level) {
  using enum requirements::Level;
  if (level == rule) return "rule";
  return level == must ? "MUST" : "SHOULD";
}

std::string citation(const CaseResult& result) {
  std::vector<std::string> parts;
  if (result.level) parts.push_back(level_label(*result.level));
  if (const auto section = requirements::section_of(result.id)) parts.push_back(to_string(*section));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string quantity(std::optional<double> value, std::string_view unit) {
  if (!value || !std::isfinite(*value)) return "-";
  return fmt::format("{:.{}g}{}{}", *value, std::abs(*value) < 1000 ? 4 : 7, unit.empty() ? "" : " ", unit);
}

std::vector<Detail> details(const CaseResult& result, const std::string& capture) {
  // A message may only restate the two fields above it.
  const bool restates = !result.expected.empty() &&
                        result.message.find(result.expected) != std::string::npos &&
                        result.message.find(result.seen) != std::string::npos;
  std::vector<Detail> lines{{"expected", result.expected},
                            {"saw", result.seen},
                            {"because", restates ? "" : result.message},
                            {"capture", result.capture.empty() ? "" : capture},
                            {"rerun", result.rerun}};
  std::erase_if(lines, [](const Detail& line) { return line.text.empty(); });
  return lines;
}

}  // namespace babelspec::report
