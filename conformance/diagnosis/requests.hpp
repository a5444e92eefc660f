#pragma once

#include <map>

#include "conformance/diagnosis/routes.hpp"

namespace babelspec::diagnosis {

// Requests for one destination by one speaker, which no Update has satisfied.
struct Pending {
  Recurrence asked;
  std::optional<babel::Address> of;  // Absent if they went to the multicast group.
  babel::RouterId router_id;         // These two for Seqno Requests only.
  babel::Seqno seqno;
  std::optional<babel::Seqno> offered;  // What neighbours went on announcing, long after it was asked.
};

class Requests {
 public:
  static constexpr std::size_t max_pending = 4096;

  using Table = std::map<RouteKey, Pending>;  // The key's speaker is the one who asks.

  void observe(const monitor::Packet& packet);

  const Table& for_routes() const { return for_routes_; }
  const Table& for_seqnos() const { return for_seqnos_; }

 private:
  static Pending* ask(Table& table, const RouteKey& key, const monitor::Packet& packet);
  void answer(const monitor::Packet& packet, const babel::Update& update);

  Table for_routes_;
  Table for_seqnos_;
};

}  // namespace babelspec::diagnosis
