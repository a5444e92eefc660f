#pragma once

#include <deque>
#include <map>
#include <utility>

#include "reference/router/interface.hpp"
#include "reference/router/pending_requests.hpp"
#include "reference/router/route_table.hpp"
#include "reference/router/status.hpp"

namespace babel {

// A further copy of an urgent update (RFC 8966 section 3.7.2).
struct Repeat {
  Instant time;
  Prefix prefix;
  int copy = 0;  // The original is copy 1.
};

// The neighbours that have yet to acknowledge a retraction, each with the Opaque value once it is sent.
using AwaitedAcks = std::map<const Neighbour*, std::optional<std::uint16_t>>;

// Every data structure of section 3.2. The procedures that work on it have a file each, and call only
// downwards in this order:
//
//   reception, neighbour_acquisition, route_acquisition, route_expiry, route_selection, requests,
//   hold_time, updates, transmission
struct Node {
  RouterConfig config;
  Environment environment;
  Instant now;  // Read once for each event, so that one event sees one time.

  RouterId router_id;
  Seqno seqno;
  SmallTable<InterfaceId, Interface, 4> interfaces;
  PendingRequests pending_requests;
  std::deque<Repeat> repeats;  // Earliest first.
  std::map<Prefix, AwaitedAcks> awaited_acks;
  Counters counters;
  RouteTable routes{config.limits};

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
