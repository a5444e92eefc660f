// Section 3.7 of RFC 8966: what the target has to tell its neighbours, and when.

#include "conformance/explore/model/gaps.hpp"
#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

constexpr Metric huge_metric{0x7000};

// One neighbour's view of one destination.
class Audience {
 public:
  Audience(const Adjacency& neighbour, const Story& story, const Knowledge& knowledge, Findings& findings)
      : neighbour_(neighbour),
        story_(story),
        knowledge_(knowledge),
        timing_(knowledge.timing),
        findings_(findings),
        listening_(knowledge.must_tell(story, neighbour)) {
    for (const Offer& offer : story.offers) {
      if (knowledge.record.relays && !story.is_often_filtered() && offer.distance.metric < huge_metric)
        ordinary_.add(offer.usable);
    }
    std::ranges::copy_if(story.updates, std::back_inserter(heard_),
                         [&](const Word* word) { return neighbour.hears(*word); });
  }

  void check() {
    expect_routes(Rule::own_route_advertised, story_.own.surely & listening_);
    expect_routes(Rule::usable_route_advertised, ordinary_ & listening_);
    if (knowledge_.record.relays)
      expect_routes(Rule::filterable_route_advertised, (story_.reachable - ordinary_) & listening_);
    if (knowledge_.record.links[neighbour_.link].wireless)
      expect_routes(Rule::advertised_on_wireless,
                    (ordinary_ & knowledge_.can_tell(story_, neighbour_)) - listening_);
    for (std::size_t i = 0; i < heard_.size(); ++i) {
      if (is_route(*heard_[i])) {
        check_trigger(*heard_[i], i + 1 < heard_.size() ? heard_[i + 1] : nullptr);
      } else if (heard_[i]->as<Update>().prefix) {
        check_retraction(*heard_[i]);
      }
    }
  }

 private:
  // What the duty rests on.
  const Word* offer_at(Instant time) const {
    const auto offer =
        std::ranges::find_if(story_.offers, [&](const Offer& each) { return each.usable.at(time); });
    return offer == story_.offers.end() ? nullptr : last_by(offer->words, time);
  }

  std::string grounds(Instant time) const {
    const Word* offer = offer_at(time);
    return offer != nullptr ? "It has a usable route from " + to_string(*offer) : "The prefix is its own";
  }

  // Section 3.7.1.
  void expect_routes(Rule rule, const Spans& duty) {
    for_each_gap(duty, timing_.cycle(), heard_, is_route, [&](bool held, Span gap) {
      findings_.check(rule, held, [&] {
        const Word* last = last_by(heard_, gap.to);
        return Finding{gap.to,
                       fmt::format("{} to hear a route to {} {}. {}", neighbour_.name, story_.destination,
                                   gap, grounds(gap.from)),
                       last != nullptr ? "none since " + to_string(*last) : "none",
                       last,
                       offer_at(gap.from),
                       last == nullptr   ? "never"
                       : is_route(*last) ? "no longer"
                                         : "retracted"};
      });
    });
  }

  void check_retraction(const Word& word) {
    const Span lately = around(word.time, timing_.lag(), 0s);
    const Spans duty = (ordinary_ | story_.own.surely) & listening_;
    if (!duty.covers(lately)) return;
    const Span longer = around(word.time, timing_.patience() + timing_.lag(), 0s);
    const bool calm = duty.covers(longer) && story_.is_calm(longer);
    // Section 3.5.3 lets a retraction stand for the news that a route has a new router-id.
    const auto candidates = story_.candidates(lately);
    const bool renamed = std::ranges::any_of(story_.offers, [&](const Offer& offer) {
      return offer.maybe_alive.meets(lately) && std::ranges::any_of(candidates, [&](const Offer* other) {
               return other->neighbour == offer.neighbour && other->router_id != offer.router_id;
             });
    });
    if (renamed) return;
    findings_.check(calm ? Rule::usable_route_not_retracted : Rule::fallback_at_once, false, [&] {
      return Finding{word.time,
                     fmt::format("no retraction of {}. {}", story_.destination, grounds(word.time)),
                     to_string(word), &word, last_by(story_.given, word.time)};
    });
  }

  // Section 3.7.2. `word` is a route, which stands until the next Update.
  void check_trigger(const Word& word, const Word* next) {
    const RouterId id = *word.as<Update>().router_id;
    Spans same_source = knowledge_.own_ids.contains(id) ? story_.own.maybe : Spans();
    for (const Offer& offer : story_.offers) {
      if (offer.router_id == id) same_source.add(offer.maybe_usable);
    }
    const Span* lasting = same_source.find(word.time);
    if (lasting == nullptr) return;
    if (next == nullptr || is_route(*next)) note_steady({word.time, next != nullptr ? next->time : dusk});
    const Instant lost = lasting->to;
    const Span window{lost, lost + timing_.lag()};
    const bool already_told = next != nullptr && next->time < lost - 1us;
    if (already_told || same_source.meets(window) || !listening_.covers({word.time, window.to})) return;

    const bool replaced = ordinary_.covers(window);
    if (!replaced && (story_.maybe_reachable | story_.own.maybe).meets(window)) return;
    const Word* cause = last_by(story_.given, lost);
    const bool told =
        findings_.check(replaced ? Rule::new_router_id_urgent : Rule::loss_retracted,
                        next != nullptr && next->time < window.to, [&] {
                          return Finding{window.to,
                                         fmt::format("{} to hear of {} {}, since no route from {} is left",
                                                     neighbour_.name, story_.destination, window, id),
                                         "nothing after " + to_string(word), &word, cause};
                        });
    if (told) check_copies(*next, {lost - 1us, lost + timing_.patience()}, cause);
  }

  void check_copies(const Word& first, Span window, const Word* cause) {
    if (!listening_.covers(window) || !story_.is_calm({window.from + 1us, window.to})) return;
    const auto asks = [&](const Word& word) {
      return word.is<AckRequest>() && neighbour_.hears(word) && Spans(window).at(word.time);
    };
    const bool reliable =
        during(heard_, window).size() > 1 || std::ranges::any_of(knowledge_.record.said, asks);
    findings_.check(Rule::urgent_update_repeated, reliable, [&] {
      return Finding{window.to, fmt::format("a second copy or an Acknowledgment Request {}", window),
                     "only " + to_string(first), &first, cause};
    });
  }

  // The rules against retractions are kept by not retracting.
  void note_steady(Span span) {
    if (ordinary_.covers(span))
      findings_.exercise(story_.is_calm(span) ? Rule::usable_route_not_retracted : Rule::fallback_at_once);
  }

  const Adjacency& neighbour_;
  const Story& story_;
  const Knowledge& knowledge_;
  const Timing& timing_;
  Findings& findings_;
  const Spans listening_;
  Spans ordinary_;  // There is a usable route that no router filters.
  Words heard_;
};

}  // namespace

void check_advertising(const Story& story, const Knowledge& knowledge, Findings& findings) {
  for (const Adjacency& neighbour : knowledge.neighbours)
    Audience(neighbour, story, knowledge, findings).check();
}

}  // namespace babelspec::explore
