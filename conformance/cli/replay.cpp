#include "conformance/replay/replay.hpp"

#include <memory>

#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"

namespace babelspec::cli {
namespace {

void add_cost_options(CLI::App& replay, replay::Settings& settings) {
  babel::RttConfig& rtt = settings.rtt;
  const auto add_bound = [&](const char* name, babel::Duration& bound, const char* help) {
    const auto store = [name, &bound, &settings](double milliseconds) {
      const bool in_range = milliseconds >= 0 && milliseconds <= 180'000;  // Which NaN is not.
      if (!in_range) throw CLI::ValidationError(name, "give a number of milliseconds from 0 to 180000");
      bound = babel::Duration(std::llround(milliseconds * 1000));
      settings.bounds_given = true;
    };
    replay.add_option_function<double>(name, store, help)->type_name("MS");
  };
  add_bound("--rtt-min", rtt.rtt_min, "The RTT up to which a link has no penalty (default 10)");
  add_bound("--rtt-max", rtt.rtt_max, "The RTT from which it has the whole penalty (default 120)");
  add_number(replay, "--max-rtt-penalty", rtt.max_rtt_penalty.value, 0, 0xfffe, "That penalty (default 150)")
      ->each([&settings](const std::string&) { settings.penalty_given = true; });
}

}  // namespace

Command replay_command(CLI::App& app) {
  const auto request = std::make_shared<replay::Request>();
  CLI::App* replay =
      app.add_subcommand("replay", "Say what is wrong in a capture, and show its links, RTTs and routes.");
  add_word(*replay, "FILE", request->files, "",
           "A pcap or pcapng file, compressed or not; - for standard input. Several may be rotated files, or "
           "from both ends of a link")
      ->allow_extra_args()
      ->required();
  add_number(*replay, "--port", request->settings.port, 1, 0xffff, "Babel's UDP port (default 6696)");
  add_word(*replay, "--key", request->keys, "[NAME=]ALGORITHM:HEX",
           "Check MACs with this key: hmac-sha256, blake2s128 or blake2s256. It may be repeated");
  add_word(*replay, "--key-file", request->key_file, "FILE",
           "The same, with one key a line; unlike --key, it shows in no list of processes");
  auto* decode = replay->add_flag("--decode", request->decode, "Print every TLV, in place of the summary");
  auto* json = replay->add_flag("--json", request->json, "Print the results as JSON")->excludes(decode);
  add_word(*replay, "--rtt-csv", request->rtt_csv, "FILE", "Write every RTT sample; - for standard output");
  add_word(*replay, "--capture-rtt-csv", request->capture_rtt_csv, "FILE",
           "Write every round trip from the capture point");
  add_word(*replay, "--html", request->html, "FILE", "Write a page with plots over time");
  add_word(*replay, "--as", request->as, "ADDRESS[%LINK]",
           "Put the reference router in this speaker's place; repeat for its other links")
      ->excludes(decode);
  auto* to = add_word(*replay, "--to", request->to, "TARGET",
                      "Play the capture at a daemon in the sandbox, in the place that --as names")
                 ->excludes(decode, json);
  add_word(*replay, "--binary", request->binary, "PATH", "Another build of that daemon")->needs(to);
  add_clock(*replay, request->clock)->needs(to);
  add_word(*replay, "--record", request->record, "FILE", "Write what that daemon heard and sent, as pcapng")
      ->needs(to);
  add_cost_options(*replay, request->settings);

  return {replay, [request] {
            const replay::Outcome outcome = replay::run(*request);
            return !outcome.complete ? Exit::incomplete : outcome.failed ? Exit::failed : Exit::clean;
          }};
}

}  // namespace babelspec::cli
