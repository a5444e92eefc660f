#pragma once

#include <map>
#include <optional>
#include <set>
#include <vector>

#include "reference/router/destination.hpp"
#include "reference/router/environment.hpp"

namespace babel {

// An entry of the table of pending seqno requests (RFC 8966 section 3.2.7).
struct PendingRequest {
  Key key;
  RouterId router_id;
  Seqno seqno;
  std::set<InterfaceId> requesters;  // Where the reply is awaited; empty for this node's own request.
  int resends = 0;
  Instant sent_at;
  Duration timeout{};

  Instant timer() const { return sent_at + timeout; }
};

// Stores that table.
class PendingRequests {
 public:
  std::size_t size() const { return requests_.size(); }
  PendingRequest* find(const Key& key, RouterId router_id);
  std::vector<PendingRequest> find_all(const Key& key) const;

  // Replaces the entry for the same source, if any.
  void put(const PendingRequest& request);
  void erase(const Key& key, RouterId router_id);

  Instant next_timer() const { return timers_.empty() ? never : timers_.begin()->first; }
  std::optional<PendingRequest> take_due(Instant now);

 private:
  using Index = std::pair<Key, RouterId>;

  std::map<Index, PendingRequest> requests_;
  std::set<std::pair<Instant, Index>> timers_;
};

}  // namespace babel
