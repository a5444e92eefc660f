// Section 3.8.1 of RFC 8966: the requests that the target has to answer.

#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

struct Question {
  const Word& word;
  const Adjacency& asker;
  const Story& story;
  const Knowledge& knowledge;

  Span window() const { return around(word.time, 0s, knowledge.timing.patience()); }
  Span surroundings() const { return around(word.time, knowledge.timing.lag(), knowledge.timing.patience()); }

  void expect(Rule rule, Findings& findings, std::string_view what, const auto& fits) const {
    if (!knowledge.can_tell(story, asker).covers(window())) return;
    if (!knowledge.must_tell(story, asker).covers(window())) rule = Rule::answered_across_horizon;
    findings.check(rule, first_heard(story.updates, window(), asker, fits) != nullptr, [&] {
      const Word* other = first_heard(story.updates, window(), asker, is_anything);
      return Finding{window().to,
                     fmt::format("{} to hear {} for {} {}, after {}", asker.name, what, story.destination,
                                 window(), word),
                     other != nullptr ? to_string(*other) : "none",
                     other,
                     &word,
                     story.maybe_reachable.meets(surroundings()) || story.own.maybe.at(word.time)
                         ? ""
                         : "with no route"};
    });
  }
};

// The seqno of its own that the target had shown last, in this life.
std::optional<Seqno> own_seqno_by(Instant time, const Knowledge& knowledge) {
  const auto& restarts = knowledge.record.restarts;
  const auto restart = std::ranges::upper_bound(restarts, time);
  const Instant boot = restart == restarts.begin() ? dawn : *std::prev(restart);
  std::optional<Seqno> latest;
  for (const Word& word : knowledge.record.said) {
    if (word.time >= time) break;
    if (word.time <= boot || !is_route(word) || !knowledge.own_ids.contains(*word.as<Update>().router_id))
      continue;
    if (!latest || *latest < word.as<Update>().seqno) latest = word.as<Update>().seqno;
  }
  return latest;
}

void check_request_for_own(const Question& question, Findings& findings) {
  const auto& request = question.word.as<SeqnoRequest>();
  const Knowledge& knowledge = question.knowledge;
  const auto shown = own_seqno_by(question.word.time, knowledge);
  const Word* last = last_by(question.story.updates, question.word.time);
  const bool names_it =
      last != nullptr && is_route(*last) && last->as<Update>().router_id == request.router_id;
  if (!knowledge.own_ids.contains(request.router_id) || (shown && *shown - request.seqno >= 0))
    return question.expect(Rule::seqno_request_answered, findings, "a route", is_route);
  if (!shown || !names_it || !(*shown < request.seqno)) return;
  question.expect(request.seqno - *shown > far_ahead ? Rule::far_request_heeded : Rule::own_seqno_raised,
                  findings, fmt::format("a seqno after {}", *shown),
                  [&](const Word& word) { return is_route(word) && *shown < word.as<Update>().seqno; });
}

void check_seqno_request(const Question& question, Findings& findings) {
  const Story& story = question.story;
  const Span span = question.surroundings();
  const auto candidates = story.candidates(span);
  if (story.own.surely.covers(span) && candidates.empty()) return check_request_for_own(question, findings);
  const auto is_enough = [&](const Offer* offer) {
    return satisfies(*offer, question.word.as<SeqnoRequest>());
  };
  if (question.knowledge.is_advertising(story, span) && std::ranges::all_of(candidates, is_enough))
    question.expect(Rule::seqno_request_answered, findings, "a route", is_route);
}

// Dumps may be rate-limited, so only a request that is well apart from the last counts.
void check_wildcard_requests(const Story& story, const Knowledge& knowledge, Findings& findings) {
  const Timing& timing = knowledge.timing;
  for (const Adjacency& asker : knowledge.neighbours) {
    Instant previous = dawn;
    for (const Word& word : knowledge.record.given) {
      if (!word.is<RouteRequest>() || word.as<RouteRequest>().prefix || word.link != asker.link) continue;
      const Span window = around(word.time, timing.lag(), timing.lag());
      const bool apart = word.time - std::exchange(previous, word.time) > timing.cycle();
      if (!apart || !asker.sent(word) || !knowledge.must_tell(story, asker).covers(window)) continue;
      if (!knowledge.is_advertising(story, window) && !story.own.surely.covers(window)) continue;
      findings.check(Rule::wildcard_request_answered,
                     first_heard(story.updates, window, asker, is_route) != nullptr, [&] {
                       return Finding{window.to,
                                      fmt::format("{} to hear a route to {} {}, for {}", asker.name,
                                                  story.destination, window, word),
                                      "none", nullptr, &word};
                     });
    }
  }
}

}  // namespace

void check_answers(const Story& story, const Knowledge& knowledge, Findings& findings) {
  for (const Word* word : story.requests_given) {
    const Adjacency* asker = knowledge.sender_of(*word);
    if (asker == nullptr) continue;
    const Question question{*word, *asker, story, knowledge};
    if (word->is<SeqnoRequest>()) {
      check_seqno_request(question, findings);
    } else if (knowledge.record.relays) {
      question.expect(Rule::route_request_answered, findings, "an Update", is_anything);
    }
  }
  check_wildcard_requests(story, knowledge, findings);
}

}  // namespace babelspec::explore
