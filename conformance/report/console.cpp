#include "conformance/report/console.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "conformance/report/annotations.hpp"
#include "conformance/report/causes.hpp"
#include "conformance/report/coverage.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/report/wording.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

using requirements::Section;

constexpr std::string_view ansi_bold = "1";
constexpr std::string_view ansi_faint = "2";
constexpr std::size_t right_column = 66;
constexpr std::size_t many_cases = 3;  // A reason that this many cases share is given once.

struct Look {
  std::string_view label;
  std::string_view ansi;
};

Look look_of(Verdict verdict) {
  switch (verdict) {
    case Verdict::pass: return {"pass", "32"};
    case Verdict::skip: return {"skip", ansi_faint};
    case Verdict::warn: return {"WARN", "33"};
    case Verdict::fail: return {"FAIL", "1;31"};
    case Verdict::inconclusive: return {"INCONCLUSIVE", "35"};
    default: return {"ERROR", "1;35"};
  }
}

// Text from a target can neither steer the terminal nor start a line that looks like one of ours.
std::string on_lines(std::string_view text, std::string_view line_break) {
  while (text.ends_with('\n')) text.remove_suffix(1);
  std::string result;
  bool at_start = false;
  for (const char c : printable(text)) {
    // GitHub Actions takes a line that starts with two colons for a command.
    result += c == '\n' ? line_break : c == ':' && at_start ? "\\x3a" : std::string_view(&c, 1);
    at_start = c == '\n' || (at_start && (c == ' ' || c == '\t'));
  }
  return result;
}

std::string on_one_line(std::string_view text) { return on_lines(text, "\\x0a"); }

std::string gap_after(std::size_t width) {
  std::string gap(2 + right_column - std::min(width + 2, right_column), ' ');
  return gap;
}

class ConsoleWriter {
 public:
  ConsoleWriter(const Report& report, const Baseline& baseline, const ConsoleOptions& options)
      : report_(report), baseline_(baseline), options_(options) {
    for (const CaseResult& result : report.cases) {
      const Section section = requirements::section_of(result.id).value_or(Section{});
      for (const Section& enclosing : section.lineage()) sections_.try_emplace(enclosing);
      sections_[section].push_back(&result);
      if (!is_known(result)) alike_[likeness(result)].push_back(&result);
    }
  }

  std::string whole() const {
    std::string text =
        fmt::format("{} ({})\n", paint(ansi_bold, on_one_line(name_and_version(report_.target))),
                    on_one_line(run_conditions(report_)));
    bool news = false;
    std::size_t basics = 0;
    for (const CaseResult& result : report_.cases) {
      if (!blocks_others(result)) continue;
      text += failed_basic(result);
      news |= !is_known(result);
      ++basics;
    }
    if (news && 2 * report_.count_blocked() > report_.cases.size() && !options_.list_passes) {
      const bool more = report_.count(Verdict::fail) + report_.count(Verdict::warn) > basics;
      return text + short_list() +
             (more ? "The other findings are in the HTML report, and are printed with -v.\n" : "");
    }
    for (const auto& [section, results] : sections_) {
      text += heading(section, results);
      for (const CaseResult* result : results) text += leaf(section, *result);
    }
    text += shared_skips();
    for (const auto& [section, results] : sections_) {
      for (const CaseResult* result : results) text += blocks_others(*result) ? "" : block(*result);
    }
    return text + measurements() + short_list();
  }

  std::string summary() const {
    Results all;
    for (const CaseResult& result : report_.cases) all.push_back(&result);
    std::string counts = all.empty() ? "no cases" : tally(all);
    if (const auto fixed = baseline_.count(report_, Standing::unexpected_pass)) {
      counts += ", " + paint(look_of(Verdict::fail).ansi,
                             fmt::format("{} unexpected pass{}", fixed, fixed > 1 ? "es" : ""));
    }
    const auto [exercised, observable] = coverage(report_);
    std::string text = fmt::format("{}: {}; {} of {} requirements exercised; {}\n",
                                   paint(ansi_bold, on_one_line(name_and_version(report_.target))), counts,
                                   exercised, observable, time_taken(report_));
    if (const std::string advice = about_undeclared_features(report_); !advice.empty())
      text += fmt::format("  {}\n", on_one_line(advice));
    if (report_.complete()) return text;
    return text + fmt::format("  {} {}\n", paint(look_of(Verdict::error).ansi, "INCOMPLETE"),
                              on_lines(why_incomplete(report_), "\n    "));
  }

 private:
  using Results = std::vector<const CaseResult*>;

  std::string paint(std::string_view ansi, std::string_view text) const {
    return options_.colour ? painted(ansi, text) : std::string(text);
  }

  Standing standing(const CaseResult& result) const { return baseline_.standing(report_, result); }
  bool is_known(const CaseResult& result) const {
    return standing(result) == Standing::known_failure || standing(result) == Standing::known_inconclusive;
  }
  bool blocks_others(const CaseResult& result) const { return !blocked_by(report_, result).empty(); }
  static std::pair<Verdict, std::string> likeness(const CaseResult& result) {
    return {result.verdict, result.ending.empty() ? result.explanation() : result.ending};
  }
  const Results& alike(const CaseResult& result) const { return alike_.at(likeness(result)); }
  static std::string indent(const Section& section) {
    std::string spaces(2 * (section.lineage().size() - 1), ' ');
    return spaces;
  }

  std::string tally(const Results& results) const {
    std::vector<std::string> parts;
    for (const Verdict verdict : all_verdicts) {
      const auto count = std::ranges::count(results, verdict, &CaseResult::verdict);
      if (count == 0) continue;
      parts.push_back(paint(look_of(verdict).ansi, fmt::format("{} {}", count, to_string(verdict))));
      const auto how_many = [&](auto test) {
        return std::ranges::count_if(results, [&](auto* r) { return r->verdict == verdict && test(*r); });
      };
      std::vector<std::string> notes;
      if (const auto blocked = how_many([](auto& r) { return !r.blocked_by.empty(); }))
        notes.push_back(fmt::format("{} blocked", blocked));
      if (const auto known = how_many([&](auto& r) { return is_known(r); }))
        notes.push_back(fmt::format("{} known", known));
      if (!notes.empty()) parts.back() += fmt::format(" ({})", fmt::join(notes, ", "));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  std::string heading(const Section& section, const Results& results) const {
    if (section.rfc == 0) {
      const auto is_played = [](const CaseResult* result) { return result->id.starts_with("play/"); };
      const std::string_view name = std::ranges::all_of(results, is_played) ? "Conversations" : "Other cases";
      return fmt::format("\n{}{}{}\n", paint(ansi_bold, name), gap_after(name.size()), tally(results));
    }
    if (section.number.empty())
      return fmt::format("\n{}\n", paint(ansi_bold, fmt::format("RFC {}  {}", section.rfc, section.title())));
    std::string line = fmt::format("{}{}  {}", indent(section), section.number, section.title());
    if (!results.empty()) line += gap_after(line.size()) + tally(results);
    return line + "\n";
  }

  std::string leaf(const Section& section, const CaseResult& result) const {
    if (!result.blocked_by.empty()) return "";
    const bool quiet_skip = result.verdict == Verdict::skip && alike(result).size() >= many_cases;
    std::string note;
    if (result.verdict == Verdict::skip && !quiet_skip) note = on_one_line(result.explanation());
    if (is_known(result)) note = "known";
    if (standing(result) == Standing::unexpected_pass) note = "the baseline lists it";
    if (note.empty() && !options_.list_passes && (result.verdict == Verdict::pass || quiet_skip)) return "";
    const auto [label, ansi] = look_of(result.verdict);
    return fmt::format("{}  {}  {}{}\n", indent(section), paint(ansi, label),
                       on_one_line(result.title.empty() ? result.id : result.title),
                       note.empty() ? "" : paint(ansi_faint, " (" + note + ")"));
  }

  std::string shared_skips() const {
    std::string text;
    for (const auto& [outcome, results] : alike_) {
      if (outcome.first != Verdict::skip || results.size() < many_cases) continue;
      text += fmt::format("{} cases skipped: {}\n", results.size(), on_one_line(outcome.second));
    }
    return text.empty() ? text : "\n" + text;
  }

  std::string failed_basic(const CaseResult& result) const {
    const std::string headline = on_one_line(
        fmt::format("The target {} {}", result.ending.empty() ? "does not" : "crashes or hangs when it is to",
                    result.basic));
    return fmt::format("\n{}{}{}", paint(look_of(Verdict::fail).ansi, headline),
                       is_known(result) ? " (known)\n" : block(result),
                       line("blocks", what_it_blocks(report_, result)));
  }

  std::string line(std::string_view label, std::string_view value) const {
    return fmt::format("  {}  {}\n", paint(ansi_faint, fmt::format("{:8}", label)),
                       on_lines(value, "\n            "));
  }

  std::string block(const CaseResult& result) const {
    const std::string id = on_one_line(result.id);
    if (standing(result) == Standing::unexpected_pass) {
      return fmt::format("\n{} {}\n  {}\n", paint(look_of(Verdict::fail).ansi, "UNEXPECTED PASS"), id,
                         unexpected_pass_advice);
    }
    if (result.verdict < Verdict::warn || is_known(result) || !result.blocked_by.empty()) return "";

    auto lines = details(result, (options_.out / folder_name(report_.target.name) / "").string());
    const bool undecided = result.verdict == Verdict::error || result.verdict == Verdict::inconclusive;
    if ((undecided || !result.ending.empty()) && alike(result).size() >= many_cases &&
        !blocks_others(result)) {
      if (alike(result).front() != &result) return "";
      lines.push_back({"likewise", fmt::format("{} more cases", alike(result).size() - 1)});
    }
    // With a packet to point at, the log is noise. Without one, the target may have crashed.
    const bool shown_by_packet = std::ranges::any_of(result.timeline, &Packet::highlighted);
    if (!result.log.empty() && result.logged.empty() &&
        (result.verdict == Verdict::error ||
         (result.verdict == Verdict::fail && !shown_by_packet && result.broken.empty()))) {
      lines.push_back({"log", last_lines(result.log)});
    }

    const auto [label, ansi] = look_of(result.verdict);
    std::string text = fmt::format("\n{} {}{}{}\n", paint(ansi, label), paint(ansi_bold, id),
                                   gap_after(label.size() + 1 + id.size()), citation(result));
    for (const auto& [name, value] : lines) text += line(name, value);
    return text;
  }

  std::string short_list() const {
    std::string text;
    Results harmless;
    for (const Cause& cause : causes(report_)) {
      if (cause.impact == requirements::Impact::none) {
        harmless.insert(harmless.end(), cause.cases.begin(), cause.cases.end());
        continue;
      }
      const auto news = std::ranges::find_if(cause.cases, [&](auto* result) { return !is_known(*result); });
      const CaseResult& first = news == cause.cases.end() ? *cause.cases.front() : **news;
      const auto [label, ansi] = look_of(cause.verdict);
      text += fmt::format(
          "  {:10}  {}  {}{}{}\n{:20}{}\n", impact_label(cause.impact), paint(ansi, label),
          on_one_line(first.id),
          cause.cases.size() > 1 ? fmt::format(" and {} more", cause.cases.size() - 1) : "",
          news == cause.cases.end() ? " (known)" : "", "",
          paint(ansi_faint, on_one_line((cause.requirement.empty() ? "" : "Rule: ") + cause.summary)));
    }
    if (!harmless.empty())
      text += fmt::format("  {}: {}\n", impact_label(requirements::Impact::none), tally(harmless));
    return text.empty() ? text : fmt::format("\n{}\n{}", paint(ansi_bold, "Findings by impact"), text);
  }

  static std::string last_lines(std::string_view log) {
    constexpr int wanted = 8;
    int seen = 0;
    for (std::size_t i = log.size() - 1; i > 0; --i) {
      if (log[i - 1] == '\n' && ++seen == wanted) return std::string(log.substr(i));
    }
    return std::string(log);
  }

  std::string measurements() const {
    if (report_.measurements.empty()) return "";
    std::string text =
        fmt::format("\n{}\n", paint(ansi_bold, fmt::format("{:24}{:>12}{:>12}{:>12}", "Seen from outside",
                                                           "measured", "configured", "RFC")));
    for (const auto& [name, value, unit, configured, recommended] : report_.measurements) {
      text += on_one_line(fmt::format("  {:22}{:>12}{:>12}{:>12}", name, quantity(value, unit),
                                      quantity(configured, unit), quantity(recommended, unit)));
      text += '\n';
    }
    return text;
  }

  const Report& report_;
  const Baseline& baseline_;
  const ConsoleOptions& options_;
  std::map<Section, Results> sections_;
  std::map<std::pair<Verdict, std::string>, Results> alike_;  // By verdict and explanation.
};

}  // namespace

std::string console_report(const Report& report, const Baseline& baseline, const ConsoleOptions& options) {
  return (options.annotate ? github_annotations(report, baseline) : "") +
         ConsoleWriter(report, baseline, options).whole();
}

std::string console_summary(const Report& report, const Baseline& baseline, const ConsoleOptions& options) {
  return ConsoleWriter(report, baseline, options).summary();
}

}  // namespace babelspec::report
