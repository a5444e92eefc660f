#include "conformance/explore/model/source.hpp"

namespace babelspec::explore {
namespace {

// Section 3.5.1.
bool is_better(Distance a, Distance b) {
  return b.seqno < a.seqno || (a.seqno == b.seqno && a.metric < b.metric);
}

// Seqnos that are half the circle apart have no order, and routers differ on them.
bool is_ordered(Distance a, Distance b) { return a.seqno - b.seqno != -0x8000; }

}  // namespace

Source::Source(const Words& updates, const std::vector<Instant>& restarts) : epochs_{{{dawn, dusk}}} {
  for (const Word* word : updates) {
    while (epochs_.back().span.from > word->time) epochs_.pop_back();
    epochs_.back().span.to = word->time;
    const Epoch& before = epochs_.back();

    const Distance sent{word->as<Update>().seqno, word->as<Update>().metric};
    Epoch after{.maybe_absent = false, .setter = before.setter};
    const auto add = [&](Distance distance) {
      if (std::ranges::count(after.distances, distance) == 0) after.distances.push_back(distance);
    };
    if (before.maybe_absent) add(sent);
    for (const Distance& distance : before.distances) {
      add(is_better(sent, distance) ? sent : distance);
      if (!is_ordered(sent, distance)) add(sent);
    }
    if (after.distances != before.distances) after.setter = word;

    const auto restart = std::ranges::lower_bound(restarts, word->time);
    const Instant kept =
        std::min(word->time + Timing::shortest_source_life, restart == restarts.end() ? dusk : *restart);
    epochs_.push_back({{word->time, kept}, after.distances, false, after.setter});
    epochs_.push_back({{kept, dusk}, after.distances, true, after.setter});
  }
}

Spans Source::surely_feasible(Distance offered) const {
  Spans result;
  for (const Epoch& epoch : epochs_) {
    if (std::ranges::all_of(epoch.distances, [&](Distance each) { return is_better(offered, each); }))
      result.add(epoch.span);
  }
  return result;
}

Spans Source::surely_unfeasible(Distance offered) const {
  Spans result;
  const auto beats = [&](Distance each) { return !is_better(offered, each) && is_ordered(offered, each); };
  for (const Epoch& epoch : epochs_) {
    if (!epoch.maybe_absent && std::ranges::all_of(epoch.distances, beats)) result.add(epoch.span);
  }
  return result;
}

bool Source::may_ask_for(Seqno seqno, Span when) const {
  return std::ranges::any_of(epochs_, [&](const Epoch& epoch) {
    return Spans(epoch.span).meets(when) &&
           (epoch.maybe_absent || std::ranges::count(epoch.distances, seqno - 1, &Distance::seqno) != 0);
  });
}

const Word* Source::setter(Instant time) const {
  return std::ranges::find_if(epochs_, [&](const Epoch& epoch) { return epoch.span.to > time; })->setter;
}

}  // namespace babelspec::explore
