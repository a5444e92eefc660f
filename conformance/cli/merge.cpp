#include "conformance/report/merge.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <memory>

#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/explore/model/rules.hpp"
#include "conformance/report/console.hpp"
#include "support/terminal.hpp"

namespace babelspec::cli {
namespace {

struct MergeOptions {
  std::vector<std::string> folders;
  std::string out;
  std::string baseline;
  std::string write_baseline;
};

// The reports may come from another version of babelspec, so they say which cases exist. Only a run of the
// whole suite can tell.
std::vector<std::string> ids_of_whole_suite(std::span<const report::Report> reports) {
  std::vector<std::string> ids;
  for (const report::Report& report : reports) {
    if (!report.whole_suite()) continue;
    for (const report::CaseResult& result : report.cases) ids.push_back(result.id);
  }
  for (const explore::RuleInfo& rule : explore::rules()) {
    if (!ids.empty()) ids.emplace_back(rule.id);
  }
  return ids;
}

Exit run_merge(const MergeOptions& options) {
  std::vector<report::StoredReport> inputs;
  for (const std::string& folder : options.folders) {
    std::ranges::move(report::read_folder(folder), std::back_inserter(inputs));
  }
  const report::Merged merged = report::merge(inputs);
  for (const std::string& warning : merged.warnings) tell(warning);

  const auto ids = ids_of_whole_suite(merged.reports);
  report::Baseline baseline;
  if (!options.baseline.empty()) baseline = report::Baseline::read(options.baseline, ids);
  if (!options.write_baseline.empty())
    baseline = report::write_baseline(options.write_baseline, merged.reports, ids);
  report::copy_captures(merged, options.out);
  report::write_folder(options.out, merged.reports, baseline);

  const report::ConsoleOptions console{
      .colour = wants_colour(STDOUT_FILENO), .out = options.out, .annotate = on_github()};
  for (const auto& result : merged.reports) fmt::print("{}\n", console_report(result, baseline, console));
  for (const auto& result : merged.reports) fmt::print("{}", console_summary(result, baseline, console));
  return static_cast<Exit>(exit_status(merged.reports, baseline));
}

}  // namespace

Command merge_command(CLI::App& app) {
  const auto options = std::make_shared<MergeOptions>();
  CLI::App* merge = app.add_subcommand("merge", "Join the output folders of several shards or targets.");
  merge->add_option("DIR", options->folders, "Folders written by certify, explore or play")
      ->type_name("")
      ->required();
  add_word(*merge, "--out", options->out, "DIR", "Write the joined reports and captures here")->required();
  add_baselines(*merge, options->baseline, options->write_baseline);
  return {merge, [options] { return run_merge(*options); }};
}

}  // namespace babelspec::cli
