#include "conformance/lab/lab.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/lab/output.hpp"
#include "conformance/lab/scenario_file.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/columns.hpp"
#include "support/files.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::cli {
namespace {

struct LabArguments {
  std::string scenario;
  std::vector<std::string> targets;
  std::optional<std::string> out;
  std::optional<int> penalty;
  bool print = false;
  lab::LabOptions options;
};

void list_scenarios() {
  Rows rows;
  for (const EmbeddedFile& file : lab::built_in_scenarios()) {
    const std::string name = std::filesystem::path(file.name).stem();
    rows.push_back({name, lab::find_scenario(name, 1).title});
  }
  std::ranges::sort(rows);
  fmt::print("{}", in_columns(rows));
}

Exit run_lab_command(LabArguments& arguments) {
  if (arguments.scenario.empty()) {
    list_scenarios();
    return Exit::clean;
  }
  if (arguments.print) {
    fmt::print("{}", lab::scenario_text(arguments.scenario));
    return Exit::clean;
  }
  lab::LabOptions& options = arguments.options;
  lab::Scenario scenario = lab::find_scenario(arguments.scenario, options.seed);
  for (lab::RunSpec& run : scenario.runs) {
    if (arguments.penalty) run.rtt.penalty = arguments.penalty;
  }
  if (!arguments.targets.empty()) {
    options.targets = arguments.targets;
  } else if (scenario.every_pair) {
    options.targets = lab::available_targets();
  }

  // Found out now rather than after an hour on the real clock.
  const std::filesystem::path out = arguments.out.value_or("out/lab-" + scenario.name);
  std::error_code error;
  if (std::filesystem::create_directories(out, error); error || ::access(out.c_str(), W_OK) != 0) {
    throw system_failure("write to " + out.string(), error ? error.value() : errno);
  }
  options.on_clock_chosen = [end = scenario.end](testbed::ClockKind clock) {
    if (clock == testbed::ClockKind::virtual_time) return;
    tell(fmt::format("on the real clock this takes {:g} s", seconds(end)));
  };
  options.on_clock_left = [](const std::string& reason) {
    tell("starting again, since a target does not follow the virtual clock: " + reason);
  };
  testbed::catch_interruptions();
  const lab::LabResult result = lab::run_lab(std::move(scenario), options);

  for (const lab::RunResult& run : result.runs) {
    if (!run.capture.empty()) write_file(out / run.capture_name(), run.capture);
  }
  write_file(out / "lab.json", lab::json_report(result));
  write_file(out / "index.html", lab::html_report(result));
  fmt::print("{}      {}\n", lab::console_report(result, wants_colour(STDOUT_FILENO)),
             printable((out / "index.html").string()));
  if (result.verdict() == lab::Verdict::pass) return Exit::clean;
  return result.verdict() == lab::Verdict::fail ? Exit::failed : Exit::incomplete;
}

}  // namespace

Command lab_command(CLI::App& app) {
  const auto arguments = std::make_shared<LabArguments>();
  CLI::App* lab = app.add_subcommand("lab", "Check route selection in a network of routers.");
  lab->add_option("SCENARIO", arguments->scenario,
                  "A built-in name or a TOML file; without it, list the names")
      ->type_name("");
  add_word(*lab, "--nodes", arguments->targets, "TARGET[,TARGET...]",
           "Targets, dealt to the nodes in turn (default reference)")
      ->delimiter(',');
  add_clock(*lab, arguments->options.clock);
  add_seed(*lab, arguments->options.seed);
  add_word(*lab, "--out", arguments->out, "DIR",
           "Write the page, JSON and captures here (default out/lab-NAME)");
  add_number(*lab, "--max-rtt-penalty", arguments->penalty, 0, 0xfffe, "Use this penalty in every run");
  lab->add_flag("--strict", arguments->options.strict, "Also fail if the monitor sees a MUST broken");
  lab->add_flag("--print", arguments->print, "Only print the scenario, as a start for one of your own");
  return {lab, [arguments] { return run_lab_command(*arguments); }};
}

}  // namespace babelspec::cli
