// Links that work, but whose cost does not say what it should.

#include <algorithm>

#include "conformance/diagnosis/inquiry.hpp"

namespace babelspec::diagnosis {
namespace {

std::string in_ms(babel::Duration duration) { return fmt::format("{} ms", (duration.count() + 500) / 1000); }

// A wired end beside a wireless one gives 96 and 256, which is usual.
void examine_symmetry(Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (!pair.works() || std::min(forth.ihus, back.ihus) < 3 || inquiry.troubled.contains(from.speaker)) return;
  if (std::min(forth.lowest_rxcost, *forth.rxcost).value < 4 * std::max<int>(back.rxcost->value, 1)) return;
  inquiry.diagnose(about(adjacency, Kind::asymmetric_cost, {forth.last_ihu_frame, back.last_ihu_frame},
                         fmt::format("The link costs {} from {} to {} and only {} the other way, so traffic "
                                     "may go and return by different paths.",
                                     *forth.rxcost, from.address(), to.address(), *back.rxcost),
                         fmt::format("the rxcost and the type of the interface on {}", to.address())));
}

bool stamps(const Member& member) {
  return member.last_stamp || std::ranges::any_of(member.pairs, [&](Neighbours* pair) {
           return pair->to(member).echoes.count != 0;
         });
}

void examine_timestamps(Inquiry& inquiry, const Adjacency& adjacency) {
  const auto& [pair, from, to, forth, back] = adjacency;
  if (!pair.works() || !to.last_stamp || adjacency.hellos().seen < 3 || stamps(from)) return;
  inquiry.diagnose(about(
      adjacency, Kind::timestamps_on_one_side, {from.hellos.last_frame, to.last_stamp->frame},
      fmt::format("{} sends no timestamps and {} does, so neither can measure the RTT, and delay adds "
                  "nothing to the cost of this link.",
                  from.address(), to.address()),
      fmt::format("that {} supports RFC 9616, and has timestamps on for this interface", from.address())));
}

bool is_saturated(const Neighbours& pair) {
  return pair.samples_above_max >= 3 &&
         (pair.samples_above_max >= 8 || pair.samples_above_max == pair.samples);
}

// A far link beside near ones is what the penalty is for. It fails where it cannot tell links apart.
void examine_saturation(Inquiry& inquiry) {
  std::vector<const Adjacency*> far;
  std::set<monitor::LinkId> far_links;
  babel::Duration least = babel::Duration::max();
  babel::Duration most{};
  for (std::size_t i = 0; i < inquiry.adjacencies.size(); i += 2) {
    const Adjacency& adjacency = inquiry.adjacencies[i];
    if (!is_saturated(adjacency.pair)) continue;
    far.push_back(&adjacency);
    far_links.insert(adjacency.from.speaker.link);
    least = std::min(least, adjacency.pair.rtt);
    most = std::max(most, adjacency.pair.rtt);
  }
  if (far.empty()) return;
  const bool all_far = far.size() * 2 == inquiry.adjacencies.size() &&
                       far_links.size() == inquiry.neighbourhood.links().size();
  for (const Adjacency* adjacency : far) {
    Diagnosis found = about(*adjacency, Kind::rtt_above_max, adjacency->pair.frames_above_max.list(),
                            fmt::format("The RTT between {} and {}, {}, is above an rtt-max of {}, so the "
                                        "link costs the same as any other that far or farther.",
                                        adjacency->from.address(), adjacency->to.address(),
                                        in_ms(adjacency->pair.rtt), in_ms(inquiry.neighbourhood.rtt_max())),
                            "rtt-max on both routers, if they are to choose among such links");
    if (all_far || most > least * 4 / 3) {
      inquiry.diagnose(std::move(found));
    } else {
      inquiry.remark(std::move(found));
    }
  }
}

}  // namespace

void examine_costs(Inquiry& inquiry) {
  for (const Adjacency& adjacency : inquiry.adjacencies) {
    examine_symmetry(inquiry, adjacency);
    examine_timestamps(inquiry, adjacency);
  }
  examine_saturation(inquiry);
}

}  // namespace babelspec::diagnosis
