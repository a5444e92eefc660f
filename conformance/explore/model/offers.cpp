// Section 3.5.3 of RFC 8966, with each of its MAYs left open.

#include "conformance/explore/model/knowledge.hpp"

namespace babelspec::explore {
namespace {

constexpr int largest_penalty = 10'000;  // That a target file allows.

// Appendix C's default filters.
bool is_martian(const Prefix& prefix) {
  static const std::vector<Prefix> filtered = [] {
    std::vector<Prefix> result;
    for (const char* text : {"fe80::/10", "ff00::/8", "::/96", "127.0.0.0/8", "0.0.0.0/8", "224.0.0.0/3"})
      result.push_back(*Prefix::parse(text));
    return result;
  }();
  return std::ranges::any_of(filtered, [&](const Prefix& each) { return each.covers(prefix); });
}

class Derivation {
 public:
  Derivation(Story& story, const Knowledge& knowledge) : story_(story), knowledge_(knowledge) {}

  void run() {
    for (const Adjacency& neighbour : knowledge_.neighbours) {
      Words words;
      std::ranges::copy_if(story_.given, std::back_inserter(words),
                           [&](const Word* word) { return neighbour.sent(*word); });
      follow_what_may_be(neighbour, words);
      follow_what_must_be(neighbour, words);
    }
    for (Offer& offer : story_.offers) {
      offer.maybe_alive = offer.maybe_unexpired & offer.neighbour->maybe_up;
      offer.maybe_usable = offer.maybe_alive - offer.unfeasible;
      story_.maybe_reachable.add(offer.maybe_usable);
      story_.reachable.add(offer.usable);
    }
  }

 private:
  Offer& offer_of(const Adjacency& neighbour, const Word& word) {
    const auto& update = word.as<Update>();
    const Distance distance{update.seqno, update.metric};
    const auto found = std::ranges::find_if(story_.offers, [&](const Offer& each) {
      return each.neighbour == &neighbour && each.router_id == update.router_id &&
             each.distance == distance && each.next_hop == update.next_hop;
    });
    if (found != story_.offers.end()) return *found;
    Offer& offer =
        story_.offers.emplace_back(Offer{&neighbour, *update.router_id, distance, *update.next_hop});
    const Source& source = story_.sources.at(offer.router_id);
    offer.may_overflow = !is_surely_finite(offer);
    offer.acceptable = is_acceptable(offer, word.time) && !offer.may_overflow;
    offer.unfeasible = source.surely_unfeasible(distance);
    // The distance changes when an Update is made up, which is a while before it leaves.
    feasible_[&offer] = ~(~source.surely_feasible(distance)).widened(knowledge_.timing.lag(), 0s);
    feasible_[&offer] = feasible_[&offer] - Span{first_unsent_rival(offer), dusk};
    // A stub may keep distances that the wire does not show.
    if (!knowledge_.record.relays) feasible_[&offer] = {};
    return offer;
  }

  // An Update for a short-lived route may have been made up, and so have set the distance, but never have
  // left.
  Instant first_unsent_rival(const Offer& offer) const {
    const Duration lag = knowledge_.timing.lag();
    for (const Word* word : story_.given) {
      const auto& rival = word->as<Update>();
      if (rival.is_retraction() || rival.router_id != offer.router_id || rival.seqno < offer.distance.seqno ||
          (rival.seqno == offer.distance.seqno && rival.metric >= offer.distance.metric))
        continue;
      const auto replaces = [&](const Word* next) {
        const auto& update = next->as<Update>();
        return next > word && next->link == word->link && next->source == word->source &&
               (update.metric != rival.metric || update.seqno != rival.seqno ||
                update.router_id != rival.router_id);
      };
      const auto passes_it_on = [&](const Word* said) {
        const auto& update = said->as<Update>();
        return !update.is_retraction() && update.router_id == rival.router_id && update.seqno == rival.seqno;
      };
      const Span soon = around(word->time, 0s, lag);
      const Adjacency* sender = knowledge_.sender_of(*word);
      const bool loses_link =
          sender != nullptr && sender->maybe_up.at(word->time) && !sender->surely_up.covers(soon);
      if ((loses_link || std::ranges::any_of(during(story_.given, soon), replaces)) &&
          std::ranges::none_of(during(story_.updates, soon), passes_it_on))
        return word->time;
    }
    return dusk;
  }

  // A router may refuse its own router-id, a next hop that it cannot reach, and a martian.
  bool is_acceptable(const Offer& offer, Instant time) const {
    const Record::Link& link = knowledge_.record.links[offer.neighbour->link];
    if (knowledge_.own_ids.contains(offer.router_id) || is_martian(story_.destination.prefix)) return false;
    // Beside a plain route that is not its own to change, Linux cannot hold a source-specific one (RFC 9079
    // section 4).
    if (story_.destination.source && knowledge_.record.originations.contains({story_.destination.prefix}))
      return false;
    const bool has_subnet = link.medium->kind == LinkKind::ethernet || link.medium->kind == LinkKind::tunnel;
    if (offer.next_hop.family == Family::ipv6)
      return has_subnet || offer.next_hop == offer.neighbour->address ||
             link.medium->kind == LinkKind::unnumbered;
    return link.has_ipv4.at(time) &&
           (has_subnet || (link.medium->peer(Family::ipv4) && offer.next_hop == offer.neighbour->ipv4));
  }

  // Even by ETX over a lossy link, and with the largest penalty, the sum is finite.
  bool is_surely_finite(const Offer& offer) const {
    int dearest = 256;
    for (const Word* word : offer.neighbour->ihus) {
      if (const Metric cost = word->as<Ihu>().rxcost; cost.finite())
        dearest = std::max<int>(dearest, cost.value);
    }
    const auto& curve = knowledge_.record.curve;
    return offer.distance.metric.value + 16 * dearest + (curve ? curve->penalty : largest_penalty) < 0xffff;
  }

  // An offer stays in play until an Update that cannot be ignored replaces it.
  void follow_what_may_be(const Adjacency& neighbour, const Words& words) {
    struct Standing {
      Offer* offer;
      Instant from;
      Instant expiry;
    };
    std::vector<Standing> standing;
    const auto end = [](const Standing& each, Instant time) {
      each.offer->maybe_latest.add({each.from, time + 1us});
      each.offer->maybe_unexpired.add({each.from, std::min(time + 1us, each.expiry)});
      return true;
    };
    for (const Word* word : words) {
      const auto& update = word->as<Update>();
      Offer* offer = update.is_retraction() ? nullptr : &offer_of(neighbour, *word);
      const auto is_replaced = [&](const Standing& old) {
        if (offer == nullptr || old.offer == offer) return true;
        return is_acceptable(*offer, word->time) &&
               (old.offer->router_id != offer->router_id || feasible_.at(offer).at(word->time));
      };
      if (neighbour.heeded.at(word->time))
        std::erase_if(standing,
                      [&](const Standing& old) { return is_replaced(old) && end(old, word->time); });
      if (offer == nullptr) continue;
      offer->words.push_back(word);
      standing.push_back({offer, word->time, word->time + Timing::longest_hold(update.interval)});
    }
    for (const Standing& each : standing) end(each, dusk);
  }

  // The target surely has an offer that it had no leave to ignore, for one Interval and while the link is up.
  void follow_what_must_be(const Adjacency& neighbour, const Words& words) {
    const Offer* held = nullptr;
    Instant held_until;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const Instant time = words[i]->time;
      const auto& update = words[i]->as<Update>();
      Instant next = i + 1 < words.size() ? words[i + 1]->time : dusk;
      // A route that one packet takes away and brings back has been lost, if only for no time.
      if (i + 2 < words.size() && words[i + 2]->time == next) next -= 1us;
      const Instant stale = std::min(next, time + update.interval.duration());
      if (!update.is_retraction()) offer_of(neighbour, *words[i]).fresh.add({time, stale});
      const Offer* before = std::exchange(held, nullptr);
      const Span* up = neighbour.surely_up.find(time);
      if (update.is_retraction() || up == nullptr) continue;
      Offer& offer = offer_of(neighbour, *words[i]);
      const bool replaces = before != nullptr && held_until >= time &&
                            (before->router_id != offer.router_id || before->unfeasible.at(time));
      if (!is_acceptable(offer, time) || !(replaces || feasible_.at(&offer).at(time))) continue;

      held = &offer;
      held_until = std::min(stale, up->to);
      if (!offer.acceptable) continue;
      // The end of a local route need not set off route selection.
      const Spans spans =
          Spans({time, held_until}) - story_.own.maybe.widened(0s, update.interval.duration());
      offer.usable.add(spans & feasible_.at(&offer));
      offer.stuck.add(spans & offer.unfeasible);
    }
  }

  Story& story_;
  const Knowledge& knowledge_;
  std::map<const Offer*, Spans> feasible_;  // Surely.
};

}  // namespace

void derive_offers(Story& story, const Knowledge& knowledge) { Derivation(story, knowledge).run(); }

}  // namespace babelspec::explore
