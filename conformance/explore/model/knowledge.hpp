#pragma once

// What follows from a record, for the rules to draw on.

#include "conformance/explore/model/story.hpp"

namespace babelspec::explore {

struct Knowledge {
  explicit Knowledge(const Record& its_record);
  Knowledge(const Knowledge&) = delete;
  Knowledge& operator=(const Knowledge&) = delete;

  // Null for a speaker that the record does not name.
  const Adjacency* sender_of(const Word& given) const;
  // When the target can surely tell this neighbour of the destination, split horizon aside.
  Spans can_tell(const Story& story, const Adjacency& neighbour) const;
  // When, besides, split horizon is no reason to keep it from the neighbour.
  Spans must_tell(const Story& story, const Adjacency& neighbour) const;
  // Whether it surely has a learnt route selected throughout `span`, and has shown that it does not filter
  // it.
  bool is_advertising(const Story& story, Span span) const;

  const Record& record;
  Timing timing;
  std::deque<Adjacency> neighbours;
  std::set<RouterId> own_ids;
  std::map<Destination, Story> stories;
};

// Section 3.5.3: works out the story's offers from its Updates.
void derive_offers(Story& story, const Knowledge& knowledge);

}  // namespace babelspec::explore
