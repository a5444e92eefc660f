#include "conformance/replay/output/playback_text.hpp"
#include "conformance/replay/output/summary.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/format.hpp"
#include "support/text.hpp"

namespace babelspec::replay {
namespace {

std::string about_authentication(const Playback& playback) {
  if (!playback.real_router_signs) return "";
  std::string text =
      playback.target_signs
          ? fmt::format(
                "It had a key of the testbed's, with which the packets were signed anew and {} answered.\n",
                counted(playback.challenges_answered, "challenge"))
          : "The real router signs, but the target cannot be set up to, so it ignored the MACs.\n";
  if (playback.unauthenticated != 0) {
    text += fmt::format(
        "The real router's authentication dropped {}. Only a target that checks MACs is sent those.\n",
        counted(playback.unauthenticated, "packet"));
  }
  return text;
}

}  // namespace

std::string playback_text(const Playback& playback, const Analysis& analysis, const testbed::Target& target) {
  std::vector<std::string> places;
  places.reserve(playback.interfaces.size());
  for (const auto& [link, address] : playback.interfaces)
    places.push_back(fmt::format("{} on {}", address, analysis.link_name(link)));
  std::string text =
      fmt::format("{} {}, on the {} clock, {}\n", target.name, target.version, playback.clock,
                  places.empty() ? "listening in, since no IHU names a speaker for it to replace"
                                 : fmt::format("in place of {}", fmt::join(places, " and ")));
  text += fmt::format("It was played {} and sent {}.\n", counted(playback.played, "packet"), playback.sent);
  text += about_authentication(playback);
  if (!playback.failure.empty()) {
    text +=
        fmt::format("\nFAIL {} {}, {}{}\n", target.name, playback.failure,
                    playback.played == 0 ? "before the first packet"
                                         : fmt::format("after frame {} of the capture", playback.last_frame),
                    testbed::quote_log(playback.log));
  } else {
    Table table{"Routes at the end",
                {{"prefix"},
                 {"forwarding"},
                 {"it announced", true},
                 {"real router announced", true},
                 {"not compared, because"}}};
    const auto shown = [](std::optional<babel::Metric> metric) { return metric ? to_string(*metric) : "-"; };
    for (const PlayedRoute& route :
         std::span(playback.routes)
             .first(rows_that_fit(table, playback.routes.size(), playback.routes.size()))) {
      table.rows.push_back({to_string(route.destination), route.forwarding.empty() ? "-" : route.forwarding,
                            shown(route.metric), shown(route.real), route.not_compared});
    }
    text += '\n' + as_text(table);
  }
  text += playback.findings.empty() ? "\nFindings\n  None in what it sent.\n"
                                    : "\nFindings in what it sent, with the frame numbers of --record\n";
  for (const auto& [breaches, link] : playback.findings) text += '\n' + finding_text(breaches, link);
  return printable(text);
}

}  // namespace babelspec::replay
