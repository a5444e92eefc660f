// Sections 3.2.2 and 3.8.1.2 of RFC 8966: how the target's own seqno may move.

#include "conformance/explore/model/model.hpp"

namespace babelspec::explore {
namespace {

class OwnSeqno {
 public:
  OwnSeqno(const Knowledge& knowledge, Findings& findings) : knowledge_(knowledge), findings_(findings) {}

  void note_request(const Word& word) {
    if (knowledge_.own_ids.contains(word.as<SeqnoRequest>().router_id)) requests_.push_back(&word);
  }

  void note_update(const Word& word) {
    const Seqno seqno = word.as<Update>().seqno;
    if (newest_ != nullptr && seqno - shown() < 0) return check_stale(word);
    if (newest_ != nullptr) check_rise(word);
    if (newest_ == nullptr || seqno != shown()) newest_ = &word;
    // A request that is older has had its effect, unless the Updates that showed that were kept from us.
    std::erase_if(requests_,
                  [&](const Word* request) { return request->time < word.time - knowledge_.timing.cycle(); });
  }

 private:
  Seqno shown() const { return newest_->as<Update>().seqno; }

  // A router may renew each of its routes only when that is next due.
  void check_stale(const Word& word) {
    findings_.check(Rule::own_seqno_current, word.time - newest_->time <= knowledge_.timing.cycle(), [&] {
      return Finding{word.time, "no seqno before that of " + to_string(*newest_), to_string(word), &word};
    });
  }

  void check_rise(const Word& word) {
    findings_.exercise(Rule::own_seqno_current);
    // The most that the requests can have done.
    Seqno ceiling = shown();
    const Word* last = nullptr;
    for (const Word* request : requests_) {
      if (request->as<SeqnoRequest>().seqno - ceiling <= 0 &&
          request->as<SeqnoRequest>().seqno - ceiling != -0x8000)
        continue;
      ceiling = ceiling + 1;
      last = request;
    }
    const bool held = word.as<Update>().seqno - ceiling <= 0;
    findings_.check(last != nullptr ? Rule::own_seqno_by_one : Rule::own_seqno_on_request, held, [&] {
      return Finding{word.time,
                     fmt::format("a seqno of {} at most, after {} and the requests since", ceiling, *newest_),
                     to_string(word), &word, requests_.empty() ? nullptr : requests_.back()};
    });
    // Those that explain the rise so far are used up.
    Seqno reached = shown();
    std::erase_if(requests_, [&](const Word* request) {
      if (reached == word.as<Update>().seqno || !(reached < request->as<SeqnoRequest>().seqno)) return false;
      reached = reached + 1;
      return true;
    });
  }

  const Knowledge& knowledge_;
  Findings& findings_;
  const Word* newest_ = nullptr;  // The first Update with the newest seqno.
  Words requests_;
};

}  // namespace

void check_own_seqno(const Knowledge& knowledge, Findings& findings) {
  const Record& record = knowledge.record;
  std::optional<OwnSeqno> life(std::in_place, knowledge, findings);
  auto given = record.given.begin();
  auto restart = record.restarts.begin();
  for (const Word& word : record.said) {
    for (; restart != record.restarts.end() && *restart <= word.time; ++restart)
      life.emplace(knowledge, findings);
    for (; given != record.given.end() && given->frame < word.frame; ++given) {
      if (given->is<SeqnoRequest>()) life->note_request(*given);
    }
    if (!is_route(word) || !knowledge.own_ids.contains(*word.as<Update>().router_id)) continue;
    const Story& story = knowledge.stories.at(*destination_of(word.as<Update>()));
    if (story.own.surely.at(word.time)) life->note_update(word);
  }
}

}  // namespace babelspec::explore
