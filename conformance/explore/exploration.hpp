#pragma once

#include "conformance/explore/casebook.hpp"

namespace babelspec::explore {

struct Search {
  std::uint64_t seed = 1;
  std::uint64_t conversations = 1000;  // Of all shards together.
  std::optional<std::chrono::seconds> time_limit;
  int shard = 1;
  int shards = 1;
  std::function<void(const report::Report&)> on_checkpoint;  // Gets the results so far.
};

// Plays generated conversations, shrinks those that break a rule in a new way, and adds the results to
// `report`. They do not depend on the number of workers. An interruption or an error ends it early, and is
// noted there. Throws NeedsRealClock.
report::Report explore(const Job& job, const Search& search, report::Report report);

}  // namespace babelspec::explore
