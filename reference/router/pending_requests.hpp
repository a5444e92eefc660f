#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "reference/router/destination.hpp"

namespace babel {

// An entry of the table of pending seqno requests (RFC 8966 section 3.2.7).
struct PendingRequest {
  Prefix prefix;
  RouterId router_id;
  Seqno seqno;
  std::set<InterfaceId> requesters;  // Where the reply is awaited; empty for this node's own request.
  int resends = 0;
  Instant sent_at;
  Duration timeout{};

  Instant timer() const { return sent_at + timeout; }
};

// Section 4.6.11: another router-id will do, or a seqno that is no smaller.
inline bool satisfies(const Choice& choice, RouterId router_id, Seqno seqno) {
  return choice.reachable() && (choice.router_id != router_id || !(choice.seqno < seqno));
}

class PendingRequests {
 public:
  std::size_t size() const { return requests_.size(); }
  PendingRequest* find(const Prefix& prefix, RouterId router_id);
  // Replaces the entry for the same source, if any.
  void put(const PendingRequest& request);

  std::vector<PendingRequest> take_satisfied(const Destination& destination);

  Instant deadline() const { return timers_.empty() ? never : timers_.begin()->first; }
  std::optional<PendingRequest> take_due(Instant now);

 private:
  using Key = std::pair<Prefix, RouterId>;
  using Table = std::map<Key, PendingRequest>;

  PendingRequest take(Table::iterator entry);

  Table requests_;
  std::set<std::pair<Instant, Key>> timers_;
};

}  // namespace babel
