#include <fmt/core.h>
#include <unistd.h>

#include <memory>

#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/report/digest.hpp"
#include "conformance/report/folder.hpp"
#include "support/terminal.hpp"

namespace babelspec::cli {
namespace {

struct CompareOptions {
  std::string before;
  std::string after;
  unsigned tolerance = 5;
  bool markdown = false;
};

Exit run_compare(const CompareOptions& options) {
  const std::vector<report::Report> before = report::read_reports(options.before);
  const std::vector<report::Report> after = report::read_reports(options.after);
  const auto comparisons = report::compare(before, after, options.tolerance / 100.0);
  for (const report::Comparison& comparison : comparisons) {
    const report::Digest digest = digest_of(comparison);
    if (options.markdown) {
      fmt::print("{}", to_markdown(digest));
    } else {
      fmt::print("{}{}", &comparison == comparisons.data() ? "" : "\n",
                 to_text(digest, wants_colour(STDOUT_FILENO)));
    }
  }
  return static_cast<Exit>(exit_status(comparisons));
}

}  // namespace

Command compare_command(CLI::App& app) {
  const auto options = std::make_shared<CompareOptions>();
  CLI::App& command = *app.add_subcommand("compare", "Show what changed between two reports.");
  add_word(command, "OLD", options->before, "",
           "An output folder, a target's folder in one, or a report.json")
      ->required();
  add_word(command, "NEW", options->after, "", "The same, of the later run")->required();
  command.add_flag("--markdown", options->markdown, "Print Markdown, for a pull request");
  add_number(command, "--tolerance", options->tolerance, 0, 100,
             "The percentage by which a measurement may move unreported (default 5)");
  return {&command, [options] { return run_compare(*options); }};
}

}  // namespace babelspec::cli
