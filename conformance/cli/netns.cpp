// The two subcommands that netns-scripts/ is built on.

#include <memory>

#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/lab/netns/delay_line.hpp"
#include "conformance/lab/netns/launcher.hpp"
#include "support/error.hpp"

namespace babelspec::cli {
namespace {

struct StartOptions {
  std::string target;
  std::vector<std::string> interfaces;
  std::vector<std::string> prefixes;
  std::optional<std::string> binary;
  std::uint32_t number = 1;
  bool no_timestamps = false;
  bool features = false;
};

Exit run_start(const StartOptions& options) {
  if (options.target == "reference") throw Error("the reference has no interfaces; its daemon is babelref");
  const testbed::TargetFile file = testbed::read_target_file(options.target);
  if (file.start.empty()) throw Error("{} has no start script", options.target);
  const testbed::Daemon daemon = testbed::find_daemon(file, options.binary);
  if (options.features) {
    for (const auto feature : file.features_in(daemon.version)) fmt::print("{}\n", name_of(feature).key);
    return Exit::clean;
  }
  if (options.interfaces.empty()) throw Error("name the interfaces that {} is to run on", file.name);

  testbed::Setup setup{.rtt = file.rtt, .number = options.number};
  setup.interfaces.assign(options.interfaces.size(), {.timestamps = !options.no_timestamps});
  for (const std::string& text : options.prefixes) {
    const auto prefix = babel::Prefix::parse(text);
    if (!prefix) throw Error("--announce: \"{}\" is not a prefix such as 2001:db8::/48", text);
    setup.originated.push_back(*prefix);
  }
  lab::launch(daemon, setup, options.interfaces);
  return Exit::clean;
}

}  // namespace

Command start_command(CLI::App& app) {
  const auto options = std::make_shared<StartOptions>();
  CLI::App* start = app.add_subcommand("start", "Run a target's daemon in the current network namespace.");
  start->add_option("TARGET", options->target, "babelref, babeld, bird, frr or a target file")
      ->type_name("")
      ->required();
  start->add_option("INTERFACE", options->interfaces, "The interfaces that it speaks Babel on")
      ->type_name("");
  add_word(*start, "--announce", options->prefixes, "PREFIX",
           "Originate this prefix, to which the kernel has a static route");
  add_number(*start, "--number", options->number, 1, 0xffff,
             "Distinct for each router; gives the router-id (default 1)");
  add_word(*start, "--binary", options->binary, "PATH", "Another build of the daemon");
  start->add_flag("--no-timestamps", options->no_timestamps, "Leave the RTT extension off");
  start->add_flag("--features", options->features, "Only list what the daemon supports");
  return {start, [options] { return run_start(*options); }};
}

Command delay_command(CLI::App& app) {
  const auto ends = std::make_shared<std::vector<std::string>>();
  CLI::App* delay =
      app.add_subcommand("delay", "Join two interfaces by a delay line, where there is no netem.");
  delay->add_option("INTERFACE", *ends, "The two ends")->type_name("")->expected(2)->required();
  delay->footer(
      "Each line of standard input sets the conditions: DELAY JITTER LOSS, in ms, ms and percent.\n"
      "It runs until the input ends.");
  return {delay, [ends] {
            lab::run_delay_line(ends->at(0), ends->at(1));
            return Exit::clean;
          }};
}

}  // namespace babelspec::cli
