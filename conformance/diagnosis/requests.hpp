#pragma once

#include <map>

#include "conformance/diagnosis/neighbourhood.hpp"
#include "conformance/diagnosis/routes.hpp"

namespace babelspec::diagnosis {

// Requests for one destination by one speaker, which no Update has satisfied.
struct Pending {
  Recurrence asked;
  std::optional<babel::Address> of;  // Absent if they went to the multicast group.
  std::optional<babel::Address> overdue_from;
  babel::RouterId router_id;  // These two for Seqno Requests only.
  babel::Seqno seqno;
  std::optional<babel::Seqno> offered;  // What neighbours went on announcing, long after it was asked.
};

// A router asks for a route that is about to expire (RFC 8966 section 3.8.2.3), so it has missed its Updates.
struct MissedUpdates {
  Recurrence in_large_packets;  // The capture has them.
  Recurrence among_others;      // The capture lacks them too, but has Updates for other routes.
};

class Requests {
 public:
  static constexpr std::size_t max_pending = 4096;

  using Table = std::map<RouteKey, Pending>;  // The key's speaker is the one who asks.

  void observe(const monitor::Packet& packet, const Neighbourhood& neighbourhood, const Routes& routes);

  const Table& for_routes() const { return for_routes_; }
  const Table& for_seqnos() const { return for_seqnos_; }
  const MissedUpdates* missed(const Adjacency& adjacency) const;

 private:
  static Pending* ask(Table& table, const RouteKey& key, const monitor::Packet& packet);
  void trace(const monitor::Packet& packet, const RouteKey& key, Pending& pending, const Member& asker,
             const Routes& routes);
  void answer(const monitor::Packet& packet, const babel::Update& update);

  Table for_routes_;
  Table for_seqnos_;
  std::map<std::pair<monitor::Speaker, babel::Address>, MissedUpdates> missed_;  // By sender and receiver.
};

}  // namespace babelspec::diagnosis
