#include "conformance/lab/output.hpp"
#include "support/format.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::lab {
namespace {

std::string console_label(std::string_view word, bool colour) {
  const std::map<std::string_view, std::string_view> styles{
      {"pass", "32"}, {"fail", "31"}, {"warn", "33"}, {"error", "35"}};
  std::string text = fmt::format("{:5}", word);
  if (word == "fail" || word == "error")
    std::ranges::transform(text, text.begin(), [](int c) { return std::toupper(c); });
  return colour && styles.contains(word) ? painted(styles.at(word), text) : text;
}

std::string console_run(const LabResult& lab, const RunResult& run, bool colour) {
  std::string text;
  const auto line = [&](std::string_view word, const std::string& first, const std::string& second = {}) {
    text += fmt::format("  {} {}\n", console_label(word, colour), printable(first));
    if (!second.empty()) text += fmt::format("          {}\n", printable(second));
  };
  if (!run.skipped.empty()) line("skip", run.skipped);
  if (!run.error.empty()) line("error", run.error);
  for (const Check& check : run.checks) {
    // The matrix sums up what went well.
    if (!run.pair || check.verdict == Verdict::fail)
      line(to_string(check.verdict), check.expected, check.seen);
  }
  for (const Finding& finding : run.findings) line("warn", describe(lab.scenario, finding), finding.seen);
  for (const std::string& note : run.notes) line("note", note);
  if (text.empty()) return text;
  return printable(fmt::format("\nRun {} ({})\n", run.name, cast_of(lab.scenario, run))) + text;
}

std::string console_matrix(const LabResult& lab) {
  std::size_t width = 0;
  for (const std::string& target : lab.targets) width = std::max(width, target.size());
  for (const RunResult& run : lab.runs) width = std::max(width, matrix_cell(run).size());
  std::string text;
  const auto row = [&](const std::string& head, const auto& cell) {
    std::string line = fmt::format("\n{:{}}", head, width + 2);
    for (std::size_t column = 0; column < lab.targets.size(); ++column) {
      line += fmt::format("{:{}}", cell(column), width + 2);
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1);
  };
  row("", [&](std::size_t column) { return lab.targets[column]; });
  for (std::size_t i = 0; i < lab.targets.size(); ++i) {
    row(lab.targets[i], [&](std::size_t column) { return matrix_cell(run_of_pair(lab, i, column)); });
  }
  return printable(text) + '\n';
}

}  // namespace

std::string conditions(const LabResult& lab) { return fmt::format("{} clock, seed {}", lab.clock, lab.seed); }

std::string cast_of(const Scenario& scenario, const RunResult& run) {
  std::map<std::string, std::vector<std::string>> nodes;
  for (std::size_t node = 0; node < run.participants.size(); ++node) {
    const Participant& participant = run.participants[node];
    nodes[participant.target + ' ' + participant.version].push_back(scenario.nodes[node].name);
  }
  std::vector<std::string> parts;
  parts.reserve(nodes.size());
  for (const auto& [target, names] : nodes) {
    parts.push_back(names.size() > 6 ? fmt::format("{} on {} nodes", target, names.size())
                                     : fmt::format("{} on {}", target, fmt::join(names, ", ")));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

std::string describe(const Scenario& scenario, const Finding& finding) {
  return fmt::format(
      "{} breaks {} {}, first at {:.3f} s{}", scenario.nodes[finding.node].name,
      monitor::info(finding.rule).id, finding.count == 1 ? "once" : fmt::format("{} times", finding.count),
      seconds(finding.time), finding.frame != 0 ? fmt::format(" (frame {})", finding.frame) : "");
}

const RunResult& run_of_pair(const LabResult& lab, std::size_t row, std::size_t column) {
  const std::pair place(std::min(row, column), std::max(row, column));
  return *std::ranges::find(lab.runs, std::optional(place), &RunResult::pair);
}

std::string matrix_cell(const RunResult& run) {
  std::string text(to_string(run.verdict()));
  for (const Check& check : run.checks) {
    if (check.kind != "rtt" || run.verdict() != Verdict::pass) continue;
    if (check.verdict == Verdict::skip) return text + ", no RTT";
    return fmt::format("{}, {:.1f} ms", text, check.measurements.at("mean_rtt_ms"));
  }
  return text;
}

std::string console_report(const LabResult& lab, bool colour) {
  std::string text = printable(fmt::format("{} ({})\n", lab.scenario.title, conditions(lab)));
  std::map<Verdict, int> counts;
  double protocol_seconds = 0;
  for (const RunResult& run : lab.runs) {
    text += console_run(lab, run, colour);
    for (const Check& check : run.checks) ++counts[check.verdict];
    protocol_seconds += seconds(run.reached);
  }
  if (lab.scenario.every_pair) text += console_matrix(lab);
  return text +
         fmt::format("\n{} {}: {} checks passed, {} failed, {} skipped, in {:.0f} s of protocol time\n",
                     console_label(to_string(lab.verdict()), colour), printable(lab.scenario.name),
                     counts[Verdict::pass], counts[Verdict::fail], counts[Verdict::skip], protocol_seconds);
}

}  // namespace babelspec::lab
