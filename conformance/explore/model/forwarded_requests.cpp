// Section 3.8.1.2 of RFC 8966: the Seqno Requests that the target passes on.
//
// A node may send any request of its own at any time. So one counts as forwarded only if it is a request that
// the target was given, with a Hop Count that is one less and that the target's own never have.

#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

constexpr Duration longest_memory = 3min;  // For which a request may count as redundant.
constexpr Duration urgently = 1500ms;

const SeqnoRequest& request_in(const Word& word) { return word.as<SeqnoRequest>(); }

bool asks_alike(const Word& a, const Word& b) {
  return request_in(a).router_id == request_in(b).router_id && request_in(a).seqno == request_in(b).seqno;
}

bool asks_as_much(const Word& a, const Word& b) {
  return request_in(a).router_id == request_in(b).router_id && request_in(a).seqno - request_in(b).seqno >= 0;
}

class Relaying {
 public:
  Relaying(const Story& story, const Knowledge& knowledge, Findings& findings)
      : story_(story), knowledge_(knowledge), timing_(knowledge.timing), findings_(findings) {
    std::ranges::copy_if(story.requests_given, std::back_inserter(given_), &Word::is<SeqnoRequest>);
    std::ranges::copy_if(story.requests_said, std::back_inserter(said_), &Word::is<SeqnoRequest>);
    for (const Word* word : said_) {
      if (originals_of(*word).empty()) own_hop_counts_.insert(request_in(*word).hop_count);
    }
  }

  void check() {
    for (const Word* word : given_) {
      if (const Adjacency* asker = knowledge_.sender_of(*word)) check_duty(*word, *asker);
    }
    for (const Word* word : said_) {
      if (own_hop_counts_.contains(request_in(*word).hop_count)) continue;
      check_copy(*word, originals_of(*word));
      copies_.push_back(word);
    }
  }

 private:
  Words originals_of(const Word& copy) const {
    Words result;
    std::ranges::copy_if(given_, std::back_inserter(result), [&](const Word* word) {
      return word->frame < copy.frame && asks_alike(*word, copy) &&
             request_in(*word).hop_count == request_in(copy).hop_count + 1;
    });
    return result;
  }

  bool leads_away(const Adjacency& asker, Spans Offer::* state, Span span) const {
    return std::ranges::any_of(story_.offers, [&](const Offer& offer) {
      return offer.neighbour != &asker && (offer.*state).covers(span);
    });
  }

  void check_duty(const Word& word, const Adjacency& asker) {
    const SeqnoRequest& request = request_in(word);
    const Span span = around(word.time, timing_.lag(), timing_.patience());
    const auto candidates = story_.candidates(span);
    const auto is_short = [&](const Offer* offer) { return falls_short(*offer, request); };
    if (request.hop_count < 2 || !asker.surely_up.at(word.time) || !knowledge_.is_advertising(story_, span) ||
        !std::ranges::all_of(candidates, is_short))
      return;
    const bool feasible = leads_away(asker, &Offer::usable, span);
    if (!feasible && !leads_away(asker, &Offer::stuck, span)) return;

    const auto covers_it = [&](const Word* said) { return asks_as_much(*said, word); };
    const auto later = during(said_, {word.time, span.to});
    const auto sent = std::ranges::find_if(later, covers_it);
    const auto earlier = during(said_, {word.time - longest_memory, word.time});
    if (sent == later.end() && std::ranges::any_of(earlier, covers_it)) return;
    const bool far = std::ranges::any_of(
        candidates, [&](const Offer* offer) { return request.seqno - offer->distance.seqno > far_ahead; });
    const Rule rule = far        ? Rule::far_request_heeded
                      : feasible ? Rule::request_forwarded
                                 : Rule::request_forwarded_unfeasible;
    const bool forwarded = findings_.check(rule, sent != later.end(), [&] {
      return Finding{span.to,
                     fmt::format("the request of {} to be forwarded by {}", word, in_seconds(span.to)),
                     earlier.empty() ? "none" : "none since " + to_string(*earlier.back()),
                     nullptr,
                     &word,
                     earlier.empty() ? "" : "after another request"};
    });
    if (forwarded && story_.is_calm(span) && candidates.size() == live_offers(span))
      check_hop_count(word, **sent);
  }

  std::size_t live_offers(Span span) const {
    return std::ranges::count_if(story_.offers,
                                 [&](const Offer& offer) { return offer.maybe_alive.meets(span); });
  }

  // With no unfeasible route, the target has no cause for a request of its own.
  void check_hop_count(const Word& word, const Word& sent) {
    const int hops = request_in(word).hop_count;
    if (!asks_alike(word, sent) || usual_hop_counts.contains(hops) || !originals_of(sent).empty())
      return findings_.exercise(Rule::forwarded_with_fewer_hops);
    findings_.check(Rule::forwarded_with_fewer_hops, request_in(sent).hop_count != hops, [&] {
      return Finding{sent.time, fmt::format("a Hop Count of {}, for {}", hops - 1, word), to_string(sent),
                     &sent, &word};
    });
  }

  void check_copy(const Word& copy, const Words& originals) {
    const Word& original = *originals.back();
    const auto check = [&](Rule rule, bool held, std::string_view expected, std::string_view shape = "") {
      return findings_.check(rule, held, [&] {
        return Finding{copy.time,       fmt::format("{}, for {}", expected, original),
                       to_string(copy), &copy,
                       &original,       shape};
      });
    };
    if (!check(Rule::forwarded_by_unicast, !copy.addressee.is_multicast(), "a unicast packet")) return;

    Words earlier;
    std::ranges::copy_if(copies_, std::back_inserter(earlier), [&](const Word* other) {
      return asks_alike(*other, copy) && request_in(*other).hop_count == request_in(copy).hop_count;
    });
    const bool surplus = earlier.size() >= originals.size();
    const bool elsewhere =
        surplus && earlier.back()->addressee != copy.addressee && copy.time - earlier.back()->time < 1s;
    if (!check(Rule::forwarded_to_one, !elsewhere, "a copy to one neighbour only")) return;
    if (!check(Rule::forwarded_once, !surplus, "one copy")) return;
    if (copy.time - original.time > timing_.lag()) return;

    const auto is_from_addressee = [&](const Word* word) {
      return word->link == copy.link && word->source == copy.addressee;
    };
    check(Rule::forwarded_onward, !std::ranges::all_of(originals, is_from_addressee),
          "no copy to its sender");

    const Span span{original.time - timing_.lag(), copy.time + 1us};
    const auto candidates = story_.candidates(span);
    const auto is_enough = [&](const Offer* offer) { return satisfies(*offer, request_in(copy)); };
    const bool due = story_.own.maybe.meets(span) || !std::ranges::all_of(candidates, is_enough);
    if (!check(Rule::forwarded_only_if_due, due, "no copy",
               candidates.empty() ? "with no route" : "though satisfied"))
      return;

    const auto is_asked = [&](const Offer* offer) { return offer->neighbour->hears(copy); };
    const Adjacency* asker = knowledge_.sender_of(original);
    if (asker != nullptr && originals.size() == 1 && leads_away(*asker, &Offer::usable, span)) {
      check(Rule::request_forwarded, std::ranges::any_of(candidates, is_asked),
            "a copy to a neighbour whose route is feasible", "along another route");
    }
    const auto just_before = during(copies_, {original.time - 1s, original.time});
    check(
        Rule::duplicate_suppressed,
        !story_.is_calm(span) ||
            std::ranges::none_of(just_before, [&](const Word* other) { return asks_as_much(*other, copy); }),
        "no copy, since as much was asked a moment ago");
    if (asker != nullptr) check_reply(copy, *asker);
  }

  void check_reply(const Word& copy, const Adjacency& asker) {
    const SeqnoRequest& request = request_in(copy);
    for (const Offer& offer : story_.offers) {
      const Word& reply = *offer.words.front();
      const Span window = around(reply.time, 0s, urgently + knowledge_.record.tolerance);
      if (!offer.neighbour->hears(copy) || offer.router_id != request.router_id ||
          !satisfies(offer, request) || reply.time <= copy.time || reply.time > copy.time + 1s)
        continue;
      // Section 3.2.7 has one pending request for a source, so a greater one takes this one's place.
      const auto asks_more = [&](const Word* other) { return !satisfies(offer, request_in(*other)); };
      if (std::ranges::any_of(during(given_, {copy.time - longest_memory, window.to}), asks_more)) continue;
      // It is the selected route, and the first to satisfy the request.
      const auto others = story_.candidates({copy.time, window.to});
      const auto is_predecessor = [&](const Offer* other) {
        return other == &offer || (other->neighbour == offer.neighbour && falls_short(*other, request));
      };
      if (!offer.usable.covers(window) || !std::ranges::all_of(others, is_predecessor) ||
          !knowledge_.must_tell(story_, asker).covers({copy.time, window.to}))
        continue;
      const auto passes_it_on = [&](const Word& word) {
        return is_route(word) && offer.backs(word.as<Update>());
      };
      findings_.check(
          Rule::reply_passed_back, first_heard(story_.updates, window, asker, passes_it_on) != nullptr, [&] {
            return Finding{
                window.to,
                fmt::format("{}, which had asked, to hear the route of {} {}", asker.name, reply, window),
                "none", nullptr, &reply};
          });
    }
  }

  static inline const std::set<int> usual_hop_counts{64, 127, 255};

  const Story& story_;
  const Knowledge& knowledge_;
  const Timing& timing_;
  Findings& findings_;
  Words given_;
  Words said_;
  Words copies_;  // So far.
  std::set<int> own_hop_counts_ = usual_hop_counts;
};

}  // namespace

void check_forwarded_requests(const Story& story, const Knowledge& knowledge, Findings& findings) {
  Relaying(story, knowledge, findings).check();
}

}  // namespace babelspec::explore
