#pragma once

#include <algorithm>
#include <array>

#include "reference/router/entries.hpp"
#include "reference/router/environment.hpp"

namespace babel {

struct Neighbour;

// An entry of the source table (RFC 8966 section 3.2.5): a feasibility distance.
struct Source {
  RouterId router_id;
  Instant gc_timer = never;
  Seqno seqno;
  Metric metric;

  // Section 3.5.1.
  bool is_improved_by(Seqno new_seqno, Metric new_metric) const {
    return new_seqno > seqno || (new_seqno == seqno && new_metric < metric);
  }
};

// An entry of the route table (section 3.2.6). It fills one cache line.
struct alignas(64) Route {
  Neighbour* neighbour = nullptr;
  RouterId router_id;
  Instant expiry_timer = never;
  // The smoothed metric (appendix A.3) was `metric + lag` when the metric last changed. The lag decays.
  Instant changed_at;
  float lag = 0;
  Seqno seqno;
  Metric advertised_metric = infinity;
  Metric metric = infinity;
  Interval interval;
  Address next_hop;
  bool selected = false;
  bool installed = false;  // The forwarding table has this next hop.
  bool refresh_requested = false;
};

// What the node last made known of a prefix, to its forwarding table and its neighbours.
struct Choice {
  RouterId router_id;
  Seqno seqno;
  Metric metric = infinity;
  InterfaceId interface = 0;  // Only if it is learnt.
  bool learnt = false;        // Not if the node originates the prefix, or has no route.

  bool reachable() const { return metric.finite(); }
  // Dumps ask this of every destination, so it has no branch.
  bool learnt_on(InterfaceId id) const { return learnt & (interface == id); }
};

// The entries of both tables for one prefix. They are kept together because they are used together.
// There may be millions, so the fields are ordered to leave no padding.
struct Destination {
  [[no_unique_address]] Choice choice;
  Prefix prefix;
  bool in_use = false;                 // Otherwise this slot of the table is free.
  std::array<std::uint8_t, 4> tags{};  // Of the first routes' neighbours, or 0.
  [[no_unique_address]] Entries<Route> routes;
  std::uint32_t slot = 0;
  [[no_unique_address]] Entries<Source> sources;
  Metric local_metric = infinity;      // Finite if this node originates the prefix.
  Metric announced_metric = infinity;  // As of the last triggered update.
  Instant hold_timer = never;          // Runs during the hold time (section 3.5.4).

  bool held() const { return hold_timer != never; }

  // Where the route through the neighbour with this tag probably is, found without reading any route.
  Route* likely_route(std::uint8_t tag) {
    const std::size_t position = int{tags[1] == tag} + 2 * int{tags[2] == tag} + 3 * int{tags[3] == tag};
    return position < routes.size() ? routes.begin() + position : nullptr;
  }

  Route* route_via(const Neighbour& neighbour) {
    const auto found = std::ranges::find(routes, &neighbour, &Route::neighbour);
    return found == routes.end() ? nullptr : &*found;
  }

  Source* source(RouterId router_id) {
    const auto found = std::ranges::find(sources, router_id, &Source::router_id);
    return found == sources.end() ? nullptr : &*found;
  }
  const Source* source(RouterId router_id) const { return const_cast<Destination*>(this)->source(router_id); }
};

}  // namespace babel
