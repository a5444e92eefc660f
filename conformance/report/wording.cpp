#include "conformance/report/wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "conformance/report/causes.hpp"

namespace babelspec::report {
namespace {

std::string span_of_time(double seconds) {
  if (seconds < 120) return fmt::format("{:.1f} s", seconds);
  return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

std::string why_a_warning(const CaseResult& result) {
  if (!result.warning) return "";
  if (result.warning == Warning::should) return "a SHOULD, which may be set aside for a good reason";
  if (result.warning == Warning::second_reading) return "a second reading: " + result.second_reading;
  return "an appendix's advice, which binds nobody";
}

std::string one_a_line(const std::vector<std::string>& lines) {
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace

std::string name_and_version(const Target& target) {
  return target.version.empty() ? target.name : target.name + " " + target.version;
}

std::string run_conditions(const Report& report) {
  std::string text = fmt::format("{} clock, seed {}", report.clock, report.seed);
  const auto& [indices, count] = report.shards;
  if (std::ssize(indices) < count) text += fmt::format(", shard {}/{}", fmt::join(indices, "+"), count);
  if (report.conversations != 0)
    text += fmt::format(", {} conversation{}", report.conversations, report.conversations == 1 ? "" : "s");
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

std::string about_undeclared_features(const Report& report) {
  const auto& features = report.undeclared_features;
  if (features.empty()) return "";
  return fmt::format(
      R"(It appears to have "{}". To test {}, add {} to the supports list in the target file.)",
      fmt::join(features, R"(", ")"), features.size() > 1 ? "these" : "that",
      features.size() > 1 ? "them" : "it");
}

std::string level_label(requirements::Level level) {
  constexpr std::array<const char*, 4> labels{"MUST", "SHOULD", "no keyword", "advice"};
  return labels.at(static_cast<std::size_t>(level));
}

std::string impact_label(requirements::Impact impact) {
  constexpr std::array<const char*, 5> labels{"crash", "loop", "lost route", "lost link", "none in practice"};
  return labels.at(static_cast<std::size_t>(impact));
}

std::string citation(const CaseResult& result) {
  if (result.impact == requirements::Impact::crash) return "crash or hang";
  std::vector<std::string> parts;
  if (result.level) {
    parts.push_back(
        level_label(result.warning == Warning::advice ? requirements::Level::advice : *result.level));
    if (result.warning == Warning::second_reading) parts.emplace_back("two readings");
  }
  const auto section = requirements::section_of(result.broken.empty() ? result.id : result.broken);
  if (section) parts.push_back(to_string(*section));
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string quantity(std::optional<double> value, std::string_view unit) {
  if (!value || !std::isfinite(*value)) return "-";
  if (unit == requirements::yes_or_no) return *value != 0 ? "yes" : "no";
  return fmt::format("{:.{}g}{}{}", *value, std::abs(*value) < 1000 ? 4 : 7, unit.empty() ? "" : " ", unit);
}

std::vector<Detail> details(const CaseResult& result, const std::string& folder) {
  // A message may only restate the two fields above it.
  const bool restates = !result.expected.empty() &&
                        result.message.find(result.expected) != std::string::npos &&
                        result.message.find(result.seen) != std::string::npos;
  std::vector<Detail> lines{{"before", one_a_line(result.before)},
                            {"sent", one_a_line(result.sent)},
                            {"expected", result.expected},
                            {"saw", result.seen},
                            {"because", restates ? "" : result.message},
                            {"log", one_a_line(result.logged)},
                            {"warns as", why_a_warning(result)},
                            {"impact", result.impact ? impact_label(*result.impact) : ""},
                            {"hint", result.hint},
                            {"capture", result.capture.empty() ? "" : folder + result.capture},
                            {"conversation", result.conversation.empty() ? "" : folder + result.conversation},
                            {"rerun", result.rerun}};
  std::erase_if(lines, [](const Detail& line) { return line.text.empty(); });
  return lines;
}

std::string in_plain_text(const CaseResult& result) {
  std::string text = fmt::format("{} ({})\n", result.title, citation(result));
  for (const auto& [label, value] : details(result, "")) text += fmt::format("{:8}  {}\n", label, value);
  return text;
}

std::string what_it_blocks(const Report& report, const CaseResult& basic) {
  const auto blocked = blocked_by(report, basic);
  if (blocked.empty()) return "";
  // A few are named one by one, and many by chapter.
  std::vector<std::pair<std::string, int>> groups;
  for (const CaseResult* result : blocked) {
    const std::string& id = result->id;
    const std::string name =
        blocked.size() <= 3 ? id : id.substr(0, id.find_first_of("./", id.find('/') + 1));
    if (groups.empty() || groups.back().first != name) groups.emplace_back(name, 0);
    ++groups.back().second;
  }
  std::vector<std::string> names;
  names.reserve(groups.size());
  for (const auto& [name, count] : groups)
    names.push_back(blocked.size() <= 3 ? name : fmt::format("{} ({})", name, count));
  return fmt::format("{} case{}, not run: {}", blocked.size(), blocked.size() == 1 ? "" : "s",
                     fmt::join(names, ", "));
}

}  // namespace babelspec::report
