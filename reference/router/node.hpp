#pragma once

#include <map>

#include "reference/router/interface.hpp"
#include "reference/router/status.hpp"
#include "reference/router/storage/pending_requests.hpp"
#include "reference/router/storage/route_table.hpp"

namespace babel {

// A further copy of an urgent update (RFC 8966 section 3.7.2).
struct Repeat {
  Key key;
  int copy = 0;  // The original is copy 1.
};

// The neighbours that have yet to acknowledge a retraction, each with the Opaque value once it is sent.
using AwaitedAcks = std::map<const Neighbour*, std::optional<std::uint16_t>>;

// What the node advertises for a prefix (section 3.7).
struct Selection {
  RouterId router_id;
  Seqno seqno;
  Metric metric = infinity;
  const Interface* learnt_on = nullptr;  // Null if the node originates the prefix, or has no route.

  bool reachable() const { return metric.finite(); }
  // Split horizon (section 3.7.4).
  bool hidden_on(const Interface& interface) const {
    return interface.config.split_horizon && learnt_on == &interface;
  }
};

// Every data structure of section 3.2. The procedures that work on it have a file each, and call only
// downwards in this list:
//
//   reconfiguration         what a change of settings or addresses requires
//   reception               4: the packet, and 3.3
//   neighbour_acquisition   3.4, with hello_history (A.1), link_cost (A.2) and rtt (RFC 9616)
//   route_acquisition       3.5.3, with filter (appendix C)
//   route_selection         3.5.2 and 3.6, with hysteresis (A.3)
//   requests                3.8
//   hold_time               3.5.4
//   transmission            3.1
//   updates                 3.7
//   feasibility             3.5.1 and 3.7.3
//   source_specific         RFC 9079
//   v4_via_v6               RFC 9229
struct Node {
  RouterConfig config;
  Environment environment;
  Instant now;  // Read once for each event, so that one event sees one time.

  RouterId router_id;
  Seqno seqno;
  std::map<InterfaceId, Interface> interfaces;
  RouteTable routes;
  PendingRequests pending_requests;
  absl::btree_multimap<Instant, Repeat> repeats;
  std::map<Key, AwaitedAcks> awaited_acks;
  Counters counters;

  Selection selection(const Destination& destination) const {
    if (destination.local()) return {router_id, seqno, destination.local_metric};
    const Route* route = destination.selected_route();
    if (route == nullptr) return {};
    return {route->router_id, route->seqno, route->metric, route->neighbour->interface};
  }

  Seqno random_seqno() const { return {static_cast<std::uint16_t>(environment.random.next())}; }

  // A random time from now to `limit` later (section 3.1).
  Instant within(Duration limit) const {
    return now + Duration(environment.random.next() % (static_cast<std::uint64_t>(limit.count()) + 1));
  }
  // When to send a TLV that has no deadline of its own, and when to send an urgent one.
  Instant soon(const Interface& interface) const { return within(interface.config.hello_interval / 8); }
  Instant urgently(const Interface& interface) const {
    return within(std::min(config.urgent_timeout / 4, interface.config.hello_interval / 8));
  }
  // When a periodic timer fires next. The announced interval is an upper bound, so jitter only shortens it,
  // and a margin is left for pacing and propagation.
  Instant next_period(Duration interval) const { return within(interval * 3 / 20) + interval * 4 / 5; }
};

}  // namespace babel
