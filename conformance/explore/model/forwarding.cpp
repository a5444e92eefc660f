// Sections 3.5.4 and 3.6 of RFC 8966: where the target sends packets.

#include "conformance/explore/model/costs.hpp"
#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

// Section 3.5.3 flushes a route after two hold times. The RFC bounds neither, so this is far beyond any.
constexpr Duration longest_flush = 20min;

class Inspection {
 public:
  Inspection(const Lookup& lookup, const Knowledge& knowledge, Findings& findings)
      : lookup_(lookup),
        knowledge_(knowledge),
        findings_(findings),
        now_(lookup.time),
        lately_(around(now_, knowledge.timing.lag(), 0s)) {
    for (const Destination& destination : *lookup.matches) {
      if (const auto found = knowledge.stories.find(destination); found != knowledge.stories.end())
        stories_.push_back(&found->second);
    }
  }

  void check() {
    const auto is_own = [&](const Story* story) { return story->own.maybe.meets({dawn, now_ + 1us}); };
    if (stories_.empty() || stories_.front()->destination != lookup_.matches->front() ||
        is_own(stories_.front()))
      return;
    findings_.turn_to(stories_.front()->destination);
    if (knowledge_.record.relays) check_agreement();
    if (now_ >= knowledge_.record.first_kill || std::ranges::any_of(stories_, is_own)) return;
    if (is_forwarded() && !check_route()) return;
    if (knowledge_.record.relays && stories_.size() > 1) check_hold();
  }

 private:
  const Story& story() const { return *stories_.front(); }
  bool is_forwarded() const { return lookup_.result.action == Forwarding::Action::forwarded; }

  bool follows(const Offer& offer) const {
    return is_forwarded() && offer.neighbour->link == lookup_.result.port->link->index &&
           offer.next_hop == lookup_.result.next_hop;
  }

  // By any next hop that the offer's neighbour has ever given for the destination.
  bool follows_neighbour(const Story& of, const Offer& offer) const {
    return std::ranges::any_of(of.offers, [&](const Offer& other) {
      return other.neighbour == offer.neighbour && other.words.front()->time <= now_ && follows(other);
    });
  }

  bool may_follow(const Story& of) const {
    return std::ranges::any_of(of.candidates(lately_),
                               [&](const Offer* offer) { return follows_neighbour(of, *offer); });
  }

  Finding finding(const std::string& expected, const Word* stimulus, std::string_view shape = "") const {
    const std::string entry =
        is_forwarded()
            ? fmt::format("a route via {} on {}", lookup_.result.next_hop, lookup_.result.port->link->name)
        : lookup_.result.action == Forwarding::Action::no_route ? "no route"
                                                                : "an unreachable route";
    return {now_,
            fmt::format("packets for {} {}", story().destination, expected),
            fmt::format("{} in the forwarding table at {}", entry, in_seconds(now_)),
            nullptr,
            stimulus,
            shape};
  }

  bool check_route() {
    const bool live = std::ranges::any_of(stories_, [&](const Story* each) { return may_follow(*each); });
    const bool held = findings_.check(Rule::forwards_by_live_route, live, [&] {
      const bool unfeasible = std::ranges::any_of(story().offers, [&](const Offer& offer) {
        return follows(offer) && offer.maybe_alive.meets(lately_);
      });
      return finding("to follow no route that is retracted, expired or unfeasible",
                     last_by(story().given, now_), unfeasible ? "by an unfeasible one" : "by a dead one");
    });
    const bool current = std::ranges::any_of(stories_, [&](const Story* each) {
      return std::ranges::any_of(each->candidates(lately_),
                                 [&](const Offer* offer) { return follows(*offer); });
    });
    return held && findings_.check(Rule::next_hop_current, current, [&] {
      return finding("to go to the next hop that was given last", last_by(story().given, now_));
    });
  }

  // The same Update was sent before and after, and nothing happened in between to change the route and back.
  void check_agreement() {
    const Timing& timing = knowledge_.timing;
    const auto earlier = during(story().updates, {now_ - timing.cycle(), lately_.from});
    const auto later = during(story().updates, {now_ + timing.lag(), now_ + timing.cycle()});
    const auto is_finite = [](const Word* word) { return is_route(*word); };
    const auto before = std::find_if(earlier.rbegin(), earlier.rend(), is_finite);
    const auto after = std::ranges::find_if(later, is_finite);
    if (before == earlier.rend() || after == later.end()) return;
    const Span span{(*before)->time - timing.lag(), (*after)->time + 1us};
    const auto& update = (*before)->as<Update>();

    const auto candidates = story().candidates(span);
    std::vector<const Offer*> backers;
    for (const Offer* offer : candidates) {
      const auto cost = cost_range(*offer->neighbour, knowledge_, span);
      if (candidates.size() > 1 && (!cost || cost->most_penalty != 0)) return;
      if (!offer->maybe_usable.covers(span) || !offer->neighbour->surely_up.covers(span)) return;
      if (!offer->fresh.covers(span) || offer->may_overflow) return;
      if (offer->backs(update) || offer->backs((*after)->as<Update>())) backers.push_back(offer);
    }
    if (backers.empty() || story().own.maybe.meets(span)) return;
    const bool agrees =
        std::ranges::any_of(backers, [&](const Offer* offer) { return follows_neighbour(story(), *offer); });
    findings_.check(Rule::forwards_as_advertised, agrees, [&] {
      return finding(fmt::format("to go to {}, whose route it advertised in {}",
                                 backers.front()->neighbour->name, **before),
                     *before, is_forwarded() ? "to another neighbour" : "with no route");
    });
  }

  void check_hold() {
    const bool falls_through = is_forwarded() && !may_follow(story());
    const auto said = during(story().updates, {dawn, now_});
    const auto last =
        std::find_if(said.rbegin(), said.rend(), [](const Word* word) { return is_route(*word); });
    if (last == said.rend() || story().reachable.meets(lately_)) return;
    const Word& route = **last;
    const Duration interval = route.as<Update>().interval.duration();
    if (now_ > route.time + longest_flush) return check_end_of_hold();
    if (now_ > route.time + 2 * interval || !has_entry(route)) return;

    bool acknowledged = false;
    const Adjacency* user = nullptr;
    for (const Adjacency& neighbour : knowledge_.neighbours) {
      const bool acknowledges = has_acknowledged(neighbour, route.time);
      acknowledged |= acknowledges;
      if (!acknowledges && may_use_route(neighbour, route.time)) user = &neighbour;
    }
    if (user == nullptr) return;
    const bool just_lost = now_ < route.time + interval && !acknowledged;
    findings_.check(just_lost ? Rule::lost_prefix_held : Rule::hold_lasts, !falls_through, [&] {
      return finding(fmt::format("not to follow a shorter prefix, since {} may still use the route of {}",
                                 user->name, route),
                     &route);
    });
  }

  // The entry that holds the prefix lasts for as long as its expiry timer runs, and once more if that ended
  // it.
  bool has_entry(const Word& route) const {
    const auto backers = story().candidates(around(route.time, knowledge_.timing.lag(), 0s));
    return !backers.empty() && std::ranges::all_of(backers, [&](const Offer* offer) {
      const Word* latest = nullptr;
      bool retracted = false;
      for (const Word* word : during(story().given, {dawn, now_})) {
        if (!offer->neighbour->sent(*word)) continue;
        retracted = is_retraction(*word);
        if (!retracted) latest = word;
      }
      const Duration interval = latest->as<Update>().interval.duration();
      const bool expired = !retracted && offer->neighbour->surely_up.covers({latest->time, now_});
      return now_ < (expired ? std::max(route.time, latest->time) : latest->time) + interval;
    });
  }

  bool may_use_route(const Adjacency& neighbour, Instant sent) const {
    const Span span{sent - 1s, now_ + 1us};
    const auto is_its_retraction = [&](const Word* word) {
      return neighbour.sent(*word) && is_retraction(*word);
    };
    return neighbour.surely_up.covers(span) &&
           first_heard(story().updates, span, neighbour, is_route) != nullptr &&
           std::ranges::none_of(during(story().given, {dawn, span.to}), is_its_retraction);
  }

  bool has_acknowledged(const Adjacency& neighbour, Instant since) const {
    return std::ranges::any_of(during(neighbour.given, {since, now_ + 1us}), [&](const Word* word) {
      return word->is<Ack>() && std::ranges::any_of(knowledge_.record.said, [&](const Word& each) {
               return each.is<AckRequest>() && each.as<AckRequest>().opaque == word->as<Ack>().opaque &&
                      neighbour.hears(each);
             });
    });
  }

  void check_end_of_hold() {
    const Span span{now_ - longest_flush, now_ + 1us};
    const auto is_kept = [&](const Offer& offer) {
      const Word* last = last_by(offer.words, now_);
      return last != nullptr &&
             last->time + 2 * Timing::longest_hold(last->as<Update>().interval) + longest_flush / 2 > now_;
    };
    if (std::ranges::any_of(story().offers, is_kept) || story().maybe_reachable.meets(span) ||
        !knowledge_.is_advertising(*stories_[1], lately_))
      return;
    findings_.check(Rule::hold_ends, is_forwarded(), [&] {
      return finding(
          fmt::format("to follow {}, long after their own route was lost", stories_[1]->destination),
          last_by(story().given, now_));
    });
  }

  const Lookup& lookup_;
  const Knowledge& knowledge_;
  Findings& findings_;
  const Instant now_;
  const Span lately_;
  std::vector<const Story*> stories_;  // That match the packet, the most specific first.
};

}  // namespace

void check_forwarding(const Knowledge& knowledge, Findings& findings) {
  for (const Lookup& lookup : knowledge.record.lookups) Inspection(lookup, knowledge, findings).check();
}

}  // namespace babelspec::explore
