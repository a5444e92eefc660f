#include "conformance/replay/replay.hpp"

#include <memory>

#include "conformance/cli/commands.hpp"

namespace babelspec::cli {
namespace {

void add_cost_options(CLI::App& replay, babel::RttConfig& rtt) {
  const auto add_bound = [&](const char* name, babel::Duration& bound, const char* help) {
    const auto store = [&bound](double milliseconds) {
      bound = babel::Duration(std::llround(milliseconds * 1000));
    };
    replay.add_option_function<double>(name, store, help)
        ->type_name("MS")
        ->check(CLI::Range(0.0, 180000.0).description(""));
  };
  add_bound("--rtt-min", rtt.rtt_min, "The RTT up to which a link has no penalty (default 10)");
  add_bound("--rtt-max", rtt.rtt_max, "The RTT from which it has the whole penalty (default 120)");
  replay.add_option("--max-rtt-penalty", rtt.max_rtt_penalty.value, "That penalty (default 150)")
      ->type_name("N")
      ->check(CLI::Range(0, 65534).description(""));
}

}  // namespace

Command replay_command(CLI::App& app) {
  const auto request = std::make_shared<replay::Request>();
  CLI::App* replay = app.add_subcommand("replay", "Show the RTTs, routes and protocol errors in a capture.");
  const auto add_name = [&](const char* name, std::string& value, const char* type, const char* help) {
    const auto given = [](const std::string& text) { return text.empty() ? "it is empty" : ""; };
    return replay->add_option(name, value, help)->type_name(type)->check(given);
  };
  add_name("FILE", request->file, "", "A pcap or pcapng file, compressed or not; - for standard input")
      ->required();
  replay->add_option("--port", request->settings.port, "Babel's UDP port (default 6696)")
      ->type_name("N")
      ->check(CLI::Range(1, 65535).description(""));
  auto* decode = replay->add_flag("--decode", request->decode, "Print every TLV, in place of the summary");
  auto* json = replay->add_flag("--json", request->json, "Print the results as JSON")->excludes(decode);
  add_name("--rtt-csv", request->rtt_csv, "FILE", "Write every RTT sample; - for standard output");
  add_name("--capture-rtt-csv", request->capture_rtt_csv, "FILE",
           "Write every round trip from the capture point");
  add_name("--html", request->html, "FILE", "Write a page with plots over time");
  replay
      ->add_option("--as", request->as,
                   "Put the reference router in this speaker's place; repeat for its other links")
      ->type_name("ADDRESS[%LINK]")
      ->allow_extra_args(false)
      ->excludes(decode);
  auto* to = add_name("--to", request->to, "TARGET",
                      "Play the capture at a daemon in the sandbox, in the place that --as names")
                 ->excludes(decode, json);
  add_name("--binary", request->binary, "PATH", "Another build of that daemon")->needs(to);
  replay->add_option("--clock", request->clock, "That daemon's clock (default: virtual, if it follows that)")
      ->type_name("virtual|real")
      ->check(CLI::IsMember({"virtual", "real"}).description(""))
      ->needs(to);
  add_name("--record", request->record, "FILE", "Write what that daemon heard and sent, as pcapng")
      ->needs(to);
  add_cost_options(*replay, request->settings.rtt);

  return {replay, [request] {
            const replay::Outcome outcome = replay::run(*request);
            return !outcome.complete ? Exit::incomplete : outcome.failed ? Exit::failed : Exit::clean;
          }};
}

}  // namespace babelspec::cli
