#include "conformance/explore/model/knowledge.hpp"

namespace babelspec::explore {
namespace {

std::optional<Destination> subject_of(const Word& word) {
  if (const auto* update = word.is<Update>()) return destination_of(*update);
  if (const auto* request = word.is<RouteRequest>()) return destination_of(*request);
  if (const auto* request = word.is<SeqnoRequest>()) return destination_of(*request);
  return std::nullopt;
}

void sort_into(std::map<Destination, Story>& stories, const std::vector<Word>& words, Words Story::* updates,
               Words Story::* requests) {
  for (const Word& word : words) {
    if (const auto subject = subject_of(word)) {
      (stories.at(*subject).*(word.is<Update>() ? updates : requests)).push_back(&word);
    } else if (word.is<Update>()) {
      for (auto& [destination, story] : stories) (story.*updates).push_back(&word);
    }
  }
}

// Those with which it announces a prefix of its own, and that no neighbour had used before.
std::set<RouterId> find_own_ids(const Record& record) {
  std::map<RouterId, std::uint64_t> first_given;
  for (const Word& word : record.given) {
    if (const auto* update = word.is<Update>(); update && !update->is_retraction())
      first_given.emplace(*update->router_id, word.frame);
  }
  std::set<RouterId> ids;
  for (const Word& word : record.said) {
    const auto* update = word.is<Update>();
    if (update == nullptr || update->is_retraction() ||
        !record.originations.contains(*destination_of(*update)))
      continue;
    const auto given = first_given.find(*update->router_id);
    if (given == first_given.end() || given->second > word.frame) ids.insert(*update->router_id);
  }
  return ids;
}

void derive_sources(Story& story, const Record& record) {
  std::map<RouterId, Words> finite;
  for (const Word* word : story.given) {
    if (!word->as<Update>().is_retraction()) finite[*word->as<Update>().router_id];
  }
  for (const Word* word : story.updates) {
    if (!word->as<Update>().is_retraction()) finite[*word->as<Update>().router_id].push_back(word);
  }
  for (const auto& [id, updates] : finite) story.sources.emplace(id, Source(updates, record.restarts));
}

// A router may take minutes to notice a new route of its system. Its first Update shows that it has.
void derive_origination(Story& story, const Origination& told, const Knowledge& knowledge) {
  story.own = told;
  for (const Word* word : story.updates) {
    const auto& update = word->as<Update>();
    const Span* lasting = told.configured.find(word->time);
    // Likewise a retraction shows that it has noticed that one is gone.
    if (update.is_retraction() && update.prefix && !told.configured.meets({word->time, dusk}))
      story.own.maybe = story.own.maybe - Span{word->time, dusk};
    if (update.is_retraction() || !knowledge.own_ids.contains(*update.router_id) || lasting == nullptr)
      continue;
    // This one might be left over from an earlier time that it had the route.
    if (!told.maybe.at(lasting->from - 1us)) story.own.surely.add({word->time, lasting->to});
  }
}

}  // namespace

Knowledge::Knowledge(const Record& its_record) : record(its_record), own_ids(find_own_ids(record)) {
  for (const Word& word : record.said) timing.note(word.tlv);
  for (const Record::Neighbour& neighbour : record.neighbours)
    neighbours.emplace_back(neighbour, record, timing);

  for (const auto* words : {&record.given, &record.said}) {
    for (const Word& word : *words) {
      if (const auto subject = subject_of(word)) stories[*subject].destination = *subject;
    }
  }
  for (const auto& [destination, origination] : record.originations)
    stories[destination].destination = destination;
  sort_into(stories, record.given, &Story::given, &Story::requests_given);
  sort_into(stories, record.said, &Story::updates, &Story::requests_said);

  for (auto& [destination, story] : stories) {
    if (const auto told = record.originations.find(destination); told != record.originations.end())
      derive_origination(story, told->second, *this);
    derive_sources(story, record);
    derive_offers(story, *this);
  }
}

const Adjacency* Knowledge::sender_of(const Word& given) const {
  const auto found =
      std::ranges::find_if(neighbours, [&](const Adjacency& each) { return each.sent(given); });
  return found == neighbours.end() ? nullptr : &*found;
}

Spans Knowledge::can_tell(const Story& story, const Adjacency& neighbour) const {
  const Spans up = neighbour.surely_up & Span{dawn, record.end};
  const bool needs_ipv4 = story.destination.prefix.family() == Family::ipv4 && !record.v4_via_v6;
  return needs_ipv4 ? up & record.links[neighbour.link].has_ipv4 : up;
}

bool Knowledge::is_advertising(const Story& story, Span span) const {
  if (!record.relays || span.to > record.end || !story.reachable.covers(span)) return false;
  return std::ranges::any_of(during(story.updates, {story.reachable.find(span.from)->from, span.to}),
                             [&](const Word* word) {
                               return std::ranges::any_of(story.offers, [&](const Offer& offer) {
                                 return offer.backs(word->as<Update>()) &&
                                        !word->as<Update>().is_retraction() && offer.usable.covers(span);
                               });
                             });
}

Spans Knowledge::must_tell(const Story& story, const Adjacency& neighbour) const {
  return can_tell(story, neighbour) - story.maybe_learnt_on(neighbour.link).widened(0s, timing.lag());
}

}  // namespace babelspec::explore
