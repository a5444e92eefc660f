// Section 3.8.2 of RFC 8966: the requests that the target has to originate.

#include "conformance/explore/model/costs.hpp"
#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

constexpr Duration request_still_pending = 30s;

class Asking {
 public:
  Asking(const Story& story, const Knowledge& knowledge, Findings& findings)
      : story_(story), knowledge_(knowledge), timing_(knowledge.timing), findings_(findings) {
    std::ranges::copy_if(story.requests_said, std::back_inserter(requests_), &Word::is<SeqnoRequest>);
  }

  void check() {
    for (const Span& span : story_.reachable) check_starvation(span);
    for (const Offer& offer : story_.offers) {
      for (const Word* word : offer.words) {
        check_unfeasible_update(offer, *word);
        check_expiry(offer, *word);
      }
    }
  }

 private:
  // Section 3.8.2.1. The last feasible route is lost between the end of `fed` and the end of the doubt.
  void check_starvation(Span fed) {
    const Span* doubt = story_.maybe_reachable.find(fed.to - 1us);
    if (doubt == nullptr || !knowledge_.is_advertising(story_, moment(fed.to - 1us))) return;
    const Span window{fed.to, doubt->to + 2 * timing_.patience()};
    if (window.to > knowledge_.record.end || story_.maybe_reachable.meets({doubt->to, window.to})) return;

    std::vector<const Adjacency*> advertisers;
    for (const Adjacency& neighbour : knowledge_.neighbours) {
      if (stuck_via(neighbour).covers({window.from - 1us, window.to})) advertisers.push_back(&neighbour);
    }
    if (advertisers.empty()) return;
    const Word* loss = last_by(story_.given, fed.to);
    const auto was_asked = [&](const Adjacency* each) {
      return first_heard(requests_, window, *each, is_anything) != nullptr;
    };
    const auto silence = [&](const Adjacency& neighbour) {
      return Finding{window.to,
                     fmt::format("{}, whose route to {} is unfeasible, to be sent a Seqno Request {}, when "
                                 "no feasible one was left",
                                 neighbour.name, story_.destination, window),
                     "none", nullptr, loss};
    };
    // Any neighbour that may have an unfeasible route will do.
    const bool asked = std::ranges::any_of(story_.offers, [&](const Offer& offer) {
      return offer.maybe_unexpired.meets({doubt->to, window.to}) && was_asked(offer.neighbour);
    });
    if (!findings_.check(Rule::starvation_request, asked, [&] { return silence(*advertisers.front()); }))
      return;
    for (const Adjacency* each : advertisers)
      findings_.check(Rule::starvation_request_to_all, was_asked(each), [&] { return silence(*each); });

    const auto sent = during(requests_, window);
    const auto is_apt = [&](const Word* word) {
      const auto& request = word->as<SeqnoRequest>();
      const auto source = story_.sources.find(request.router_id);
      return source != story_.sources.end() &&
             source->second.may_ask_for(request.seqno, {window.from - 1us, window.to});
    };
    const bool may_be_forwarded = !during(story_.requests_given, {window.from - 1min, window.to}).empty();
    findings_.check(
        Rule::starvation_request_fields, may_be_forwarded || std::ranges::any_of(sent, is_apt), [&] {
          return Finding{window.to,
                         "the router-id of a route that it has advertised, and the seqno after that route's",
                         to_string(*sent.front()), sent.front(), loss};
        });
    if (!std::ranges::any_of(advertisers, was_asked)) return;
    findings_.check(Rule::starvation_request_resent, sent.back()->time - sent.front()->time > 500ms, [&] {
      return Finding{window.to, fmt::format("the request to be repeated {}", window),
                     "only " + to_string(*sent.front()), sent.front(), loss};
    });
  }

  Spans stuck_via(const Adjacency& neighbour) const {
    Spans result;
    for (const Offer& offer : story_.offers) {
      if (offer.neighbour == &neighbour) result.add(offer.stuck);
    }
    return result;
  }

  // Section 3.8.2.2, with its erratum.
  void check_unfeasible_update(const Offer& offer, const Word& word) {
    const Span span = around(word.time, timing_.lag(), timing_.patience());
    if (span.to > knowledge_.record.end || !offer.unfeasible.covers(span) ||
        !offer.neighbour->surely_up.covers(span) || !offer.maybe_latest.covers({word.time, span.to}) ||
        !offer.acceptable || story_.own.maybe.meets(span))
      return;
    const auto candidates = story_.candidates(span);
    const auto is_its_own = [&](const Offer* other) { return other->neighbour == offer.neighbour; };
    const auto cost = cost_range(*offer.neighbour, knowledge_, span);
    const auto is_dearer = [&](const Offer* other) {
      return cost && other->distance.metric.value > offer.distance.metric.value + cost->high + clear_gain;
    };
    const bool alone = std::ranges::all_of(candidates, is_its_own);
    if (!alone && !std::ranges::all_of(candidates, is_dearer)) return;
    const bool asked = !during(requests_, {word.time - request_still_pending, span.to}).empty();
    findings_.check(Rule::unfeasible_update_prompts, asked, [&] {
      return Finding{
          span.to, fmt::format("a Seqno Request by {}, for the unfeasible {}", in_seconds(span.to), word),
          "none",  nullptr,
          &word,   alone ? "as the only route" : "as the better route"};
    });
  }

  // Section 3.8.2.3. `word` was the last that the target heard of its only route, until it retracted that.
  void check_expiry(const Offer& offer, const Word& word) {
    const Duration interval = word.as<Update>().interval.duration();
    const Span fresh{word.time, word.time + interval};
    if (interval < 4s || !knowledge_.is_advertising(story_, fresh) || !offer.usable.covers(fresh)) return;
    const auto later = during(story_.updates, {fresh.to, dusk});
    const auto retraction = std::ranges::find_if(later, [&](const Word* each) {
      return is_retraction(*each) && each->link != offer.neighbour->link && each->addressee.is_multicast();
    });
    if (retraction == later.end()) return;
    const Span life{word.time + 1us, (*retraction)->time + timing_.lag()};
    const Record::Link& link = knowledge_.record.links[(*retraction)->link];
    if (!during(story_.given, life).empty() || !offer.neighbour->surely_up.covers(life) ||
        story_.own.maybe.meets(life) || story_.candidates(life).size() != 1 ||
        !(link.settled & link.has_ipv4).covers(life))
      return;
    const auto is_route_request = [](const Word& each) { return each.is<RouteRequest>() != nullptr; };
    const bool asked = first_heard(story_.requests_said, life, *offer.neighbour, is_route_request) != nullptr;
    findings_.check(Rule::request_before_expiry, asked, [&] {
      return Finding{
          life.to,
          fmt::format("a Route Request to {} before the route of {} expired", offer.neighbour->name, word),
          "none before " + to_string(**retraction), *retraction, &word};
    });
  }

  const Story& story_;
  const Knowledge& knowledge_;
  const Timing& timing_;
  Findings& findings_;
  Words requests_;  // The target's Seqno Requests.
};

}  // namespace

void check_asking(const Story& story, const Knowledge& knowledge, Findings& findings) {
  Asking(story, knowledge, findings).check();
}

}  // namespace babelspec::explore
