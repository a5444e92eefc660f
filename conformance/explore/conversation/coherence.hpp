#pragma once

#include <set>

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/testbed/link.hpp"

namespace babelspec::explore {

// Follows a conversation, and refuses a step that makes no sense after those before it or exceeds a limit.
class Coherence {
 public:
  // Throws Error, with the cause but not the place.
  void add(const Step& step);

 private:
  void add_neighbour(const Step& step);
  void add(const Clause& clause);
  void add_link_state(const Clause& clause);
  void add_own(const Clause& clause);

  std::map<std::string, std::int64_t> links_;  // By neighbour.
  std::set<std::int64_t> links_down_;
  std::set<Destination> destinations_;
  std::set<Destination> originated_;
  std::set<Destination> static_routes_;
  LinkKind kind_ = LinkKind::ethernet;
  std::size_t steps_ = 0;
  Duration waiting_{};
  bool started_ = false;
  bool redistributes_ = false;
};

bool is_coherent(const Conversation& conversation);

}  // namespace babelspec::explore
