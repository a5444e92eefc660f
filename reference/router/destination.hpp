#pragma once

#include <algorithm>
#include <optional>
#include <vector>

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

// An entry of the route table (section 3.2.6).
struct Route {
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
  bool refresh_requested = false;
};

// What the node last made known of a prefix, to its forwarding table and its neighbours.
struct Choice {
  RouterId router_id;
  Seqno seqno;
  Metric metric = infinity;
  std::optional<Gateway> gateway;  // Absent if the node originates the prefix, or has no route.

  bool reachable() const { return metric.finite(); }
};

// The entries of both tables for one prefix. They are kept together because they are used together.
struct Destination {
  Prefix prefix;
  Metric local_metric = infinity;      // Finite if this node originates the prefix.
  Metric announced_metric = infinity;  // As of the last triggered update.
  bool in_use = false;                 // Otherwise this slot of the table is free.
  std::uint32_t slot = 0;
  Choice choice;
  std::vector<Route> routes;
  std::vector<Source> sources;
  Instant hold_timer = never;  // Runs during the hold time (section 3.5.4).
  Instant wake_time = never;   // No timer of this destination is due before.

  bool held() const { return hold_timer != never; }

  Route* route_via(const Neighbour& neighbour) {
    const auto found = std::ranges::find(routes, &neighbour, &Route::neighbour);
    return found == routes.end() ? nullptr : &*found;
  }

  const Source* source(RouterId router_id) const {
    const auto found = std::ranges::find(sources, router_id, &Source::router_id);
    return found == sources.end() ? nullptr : &*found;
  }
};

}  // namespace babel
