#include "conformance/replay/output/link_text.hpp"

#include <algorithm>
#include <sstream>

#include "conformance/replay/output/summary.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using diagnosis::Adjacency;
using std::to_string;

// Lines of at most 110 columns, the first after `lead` and the rest indented as far.
std::string wrapped(std::string_view lead, const std::string& text) {
  constexpr std::size_t width = 110;
  std::istringstream words(text);
  std::string done;
  std::string line(lead);
  for (std::string word; words >> word; line += word + ' ') {
    if (line.size() == lead.size() || line.size() + word.size() <= width) continue;
    line.back() = '\n';
    done += std::exchange(line, std::string(lead.size(), ' '));
  }
  line.back() = '\n';
  return done + line;
}

std::string list_text(const Analysis& analysis, const std::vector<diagnosis::Diagnosis>& list) {
  // One broken router gives the same diagnosis with each of its neighbours.
  constexpr std::size_t max_of_a_kind = 5;
  std::string text;
  for (auto each = list.begin(); each != list.end();) {
    const auto end =
        std::find_if(each, list.end(), [&](const auto& other) { return other.kind != each->kind; });
    const std::span kind(each, end);
    for (const diagnosis::Diagnosis& diagnosis : kind.first(std::min(kind.size(), max_of_a_kind))) {
      text += wrapped("  * ", diagnosis.message);
      if (!diagnosis.check.empty()) text += wrapped("    ", "Check " + diagnosis.check + '.');
      text += fmt::format("    ({})\n", where(analysis, diagnosis));
    }
    if (kind.size() > max_of_a_kind)
      text += fmt::format("  * And {} more of the kind {}; --json lists them all.\n",
                          kind.size() - max_of_a_kind, each->kind);
    each = end;
  }
  return text;
}

// The first condition for a sample that fails in this direction.
std::string why_no_echo(const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (from.packets == 0) return fmt::format("the capture has no packet of {}", from.address());
  if (!from.last_stamp && back.echoes.with_hello == 0)
    return fmt::format("the Hellos of {} have no timestamp", from.address());
  if (to.packets == 0 || (!to.last_stamp && forth.echoes.with_hello == 0)) return {};
  if (forth.ihus == 0) return fmt::format("{} sends no IHU for {}", to.address(), from.address());
  if (forth.echoes.count == 0) return fmt::format("the IHUs of {} have no timestamps", to.address());
  return {};
}

std::string why_no_sample(const Adjacency& adjacency) {
  for (const Adjacency& each : {adjacency, adjacency.reversed()}) {
    if (std::string reason = why_no_echo(each); !reason.empty()) return reason;
  }
  if (adjacency.from.counters.several() && adjacency.to.counters.several())
    return "both addresses recur on several links that the capture mixes";
  if (adjacency.pair.nonsense != monitor::Nonsense::none)
    return std::string(to_string(adjacency.pair.nonsense));
  return "each echo spans a step of a clock, or is of a Hello from before the capture began";
}

}  // namespace

std::string all_clear(const Analysis& analysis, const diagnosis::Report& report) {
  const std::vector<Adjacency> all = analysis.neighbourhood().adjacencies();
  const auto working = static_cast<std::size_t>(std::ranges::count(
      all, diagnosis::State::up, [](const Adjacency& each) { return each.forth.state(); }));
  if (all.empty()) return "The capture shows no two routers meeting, so it cannot tell whether a link works.";
  if (working < all.size()) {
    return fmt::format(
        "Nothing is found wrong, but the capture is too short or partial to show that {} of the {} "
        "directions work{}.",
        all.size() - working, all.size(), all.size() - working == 1 ? "s" : "");
  }
  const bool loner = std::ranges::find(report.remarks, diagnosis::Kind::no_neighbour,
                                       &diagnosis::Diagnosis::kind) != report.remarks.end();
  return loner ? "Where two routers meet, the link works in both directions."
               : "Every link works in both directions.";
}

std::string where(const Analysis& analysis, const diagnosis::Diagnosis& diagnosis) {
  return fmt::format("{} on {}, frame{} {}", diagnosis.kind, analysis.link_name(diagnosis.link),
                     diagnosis.frames.size() == 1 ? "" : "s", fmt::join(diagnosis.frames, ", "));
}

std::string diagnosis_text(const Analysis& analysis) {
  const diagnosis::Report report = analysis.report();
  std::string text = "Diagnosis\n";
  text += report.diagnoses.empty() ? wrapped("  ", all_clear(analysis, report))
                                   : list_text(analysis, report.diagnoses);
  if (!report.remarks.empty()) text += "\nRemarks\n" + list_text(analysis, report.remarks);
  return text;
}

HelloCount hello_count(const Adjacency& adjacency) {
  const diagnosis::HelloLog& hellos = adjacency.hellos();
  const diagnosis::Arrivals* arrivals = adjacency.arrivals();
  const std::uint64_t lost = arrivals != nullptr ? std::min(arrivals->hellos_lost, hellos.seen) : 0;
  const bool mixed = adjacency.from.counters.several();
  return {hellos.seen - lost, mixed ? 0 : hellos.missed + lost};
}

std::string state_over_time(const Analysis& analysis, const diagnosis::Direction& direction) {
  constexpr std::size_t max_shown = 3;
  const std::span spells(direction.spells());
  if (spells.size() <= 1) return std::string(to_string(direction.state()));
  std::vector<std::string> parts;
  if (spells.size() > max_shown)
    parts.push_back(counted(spells.size() + direction.spells_left_out() - max_shown, "change"));
  for (const diagnosis::Spell& spell : spells.last(std::min(spells.size(), max_shown)))
    parts.push_back(
        fmt::format("{} at {}", spell.state, diagnosis::roughly(spell.since - analysis.traffic().start())));
  return fmt::format("{}", fmt::join(parts, ", "));
}

Table adjacency_table(const Analysis& analysis, std::size_t max_rows) {
  Table table{"Links, in each direction",
              {{"link"},
               {"from"},
               {"to"},
               {"Hellos", true},
               {"missing", true},
               {"IHUs", true},
               {"rxcost", true},
               {"cost", true},
               {"RTT in ms", true},
               {"signed"},
               {"state"}}};
  const auto shown = [](std::optional<babel::Metric> metric) { return metric ? to_string(*metric) : "-"; };
  const std::vector<Adjacency> all = analysis.neighbourhood().adjacencies();
  for (const Adjacency& adjacency : std::span(all).first(rows_that_fit(table, all.size(), max_rows))) {
    const HelloCount hellos = hello_count(adjacency);
    const PairSummary* rtt = analysis.rtt_of(adjacency);
    table.rows.push_back({analysis.link_name(adjacency.from.speaker.link),
                          to_string(adjacency.from.address()), to_string(adjacency.to.address()),
                          to_string(hellos.seen), to_string(hellos.missed), to_string(adjacency.back.ihus),
                          shown(adjacency.forth.rxcost), shown(analysis.cost_of(adjacency)),
                          rtt != nullptr ? in_ms(rtt->smoothed()) : "-", adjacency.from.signs ? "yes" : "no",
                          state_over_time(analysis, adjacency.forth)});
  }
  if (!all.empty())
    table.remark.insert(0,
                        "Hellos and IHUs are the sender's. The rxcost and the state are what the receiver "
                        "says of this direction.\n");
  return table;
}

std::string why_no_samples(const Analysis& analysis) {
  const auto stamps = [](const auto& entry) { return entry.second.timestamps; };
  if (std::ranges::none_of(analysis.speakers(), stamps)) return "No sample: nobody sends timestamps.";
  const std::vector<Adjacency> all = analysis.neighbourhood().adjacencies();
  if (all.empty()) return "No sample: the capture shows no two routers meeting.";
  constexpr std::size_t max_named = 8;
  std::string text;
  std::size_t count = 0;
  for (std::size_t i = 0; i < all.size(); i += 2) {
    if (analysis.rtt_of(all[i]) != nullptr || ++count > max_named) continue;
    text +=
        fmt::format("No sample between {} and {} on {}: {}.\n", all[i].from.address(), all[i].to.address(),
                    analysis.link_name(all[i].from.speaker.link), why_no_sample(all[i]));
  }
  return count > max_named ? text + fmt::format("Nor for {} more.", counted(count - max_named, "pair"))
                           : text;
}

}  // namespace babelspec::replay
