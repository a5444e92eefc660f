#pragma once

// Judges a conversation by what any lawful router must do. It selects no route and predicts no packet: it
// works out what the target may know and what it must know, and each rule asks only for what follows from
// those.

#include "conformance/explore/model/findings.hpp"

namespace babelspec::explore {

// The findings point into `record`.
Findings judge(const Record& record);

// Each has a file.
void check_neighbours(const Knowledge& knowledge, Findings& findings);
void check_own_seqno(const Knowledge& knowledge, Findings& findings);
void check_forwarding(const Knowledge& knowledge, Findings& findings);
void check_costs(const Knowledge& knowledge, Findings& findings);
void check_backing(const Story& story, const Knowledge& knowledge, Findings& findings);
void check_advertising(const Story& story, const Knowledge& knowledge, Findings& findings);
void check_answers(const Story& story, const Knowledge& knowledge, Findings& findings);
void check_forwarded_requests(const Story& story, const Knowledge& knowledge, Findings& findings);
void check_asking(const Story& story, const Knowledge& knowledge, Findings& findings);

// The first of `words` in `span` that the neighbour can hear and that passes the test. Null if there is none.
const Word* first_heard(const Words& words, Span span, const Adjacency& neighbour, const auto& test) {
  const auto some = during(words, span);
  const auto found =
      std::ranges::find_if(some, [&](const Word* word) { return neighbour.hears(*word) && test(*word); });
  return found == some.end() ? nullptr : *found;
}

inline bool is_anything(const Word& /*word*/) { return true; }
inline bool is_route(const Word& word) { return word.is<Update>() && !word.as<Update>().is_retraction(); }
inline bool is_retraction(const Word& word) { return word.is<Update>() && word.as<Update>().is_retraction(); }

// Section 3.8.1.2.
inline bool satisfies(const Offer& offer, const SeqnoRequest& request) {
  return offer.router_id != request.router_id || offer.distance.seqno - request.seqno >= 0;
}
inline bool falls_short(const Offer& offer, const SeqnoRequest& request) {
  return offer.router_id == request.router_id && offer.distance.seqno < request.seqno;
}
// Some routers drop a request that is further ahead than this.
inline constexpr int far_ahead = 100;

}  // namespace babelspec::explore
