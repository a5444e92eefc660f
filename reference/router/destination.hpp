#pragma once

// The entries of the source table and of the route table (RFC 8966 sections 3.2.5 and 3.2.6).

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <vector>

#include "reference/wire/address.hpp"
#include "reference/wire/types.hpp"

namespace babel {

struct Neighbour;

// The part of their index that all tables and queues of prefixes share: (prefix, plen), and with
// RFC 9079 section 3 (sprefix, splen).
struct Key {
  Prefix prefix;
  Prefix source;  // Of the same family. With length zero it matches every packet, as in RFC 8966.

  static Key of(const Prefix& prefix) { return {prefix, {{.family = prefix.family()}}}; }

  Family family() const { return prefix.family(); }
  bool is_specific() const { return source.plen != 0; }
  std::optional<Prefix> source_prefix() const { return is_specific() ? std::optional(source) : std::nullopt; }

  friend auto operator<=>(const Key&, const Key&) = default;
};

struct Source {
  RouterId router_id;
  Seqno seqno;  // With the metric, the feasibility distance.
  Metric metric;
  Instant gc_timer = never;
};

struct Route {
  Neighbour* neighbour = nullptr;
  RouterId router_id;
  Seqno seqno;
  Metric advertised_metric = infinity;
  Metric metric = infinity;
  Interval interval;
  Instant expiry_timer = never;

  // The smoothed metric (appendix A.3) was `metric + lag` when the metric last changed. The lag decays.
  Instant changed_at;
  float lag = 0;

  Address next_hop;
  std::uint8_t refresh_requests = 0;  // Sent since the expiry timer was reset (section 3.8.2.3).
  bool selected : 1 = false;
  bool installed : 1 = false;  // The forwarding table has this next hop.
  bool refused : 1 = false;    // It would not take it.
};

// All that the node knows of one key. Routes and sources are added and erased through the RouteTable.
struct Destination {
  Key key;
  Metric local_metric = infinity;      // Finite if this node originates the prefix.
  Metric announced_metric = infinity;  // As of the last triggered update.
  Instant hold_timer = never;          // Runs during the hold time (section 3.5.4).
  absl::InlinedVector<Route, 1> routes;
  std::vector<Source> sources;

  bool local() const { return local_metric.finite(); }
  bool held() const { return hold_timer != never; }

  Route* route_via(const Neighbour& neighbour) { return found(routes, &neighbour, &Route::neighbour); }
  const Route* selected_route() const {
    return found(routes, true, [](const Route& route) { return route.selected; });
  }
  Source* source(RouterId router_id) { return found(sources, router_id, &Source::router_id); }
  const Source* source(RouterId router_id) const { return found(sources, router_id, &Source::router_id); }

 private:
  static auto found(auto& entries, const auto& value, auto field) -> decltype(entries.data()) {
    const auto entry = std::ranges::find(entries, value, field);
    return entry == entries.end() ? nullptr : &*entry;
  }
};

}  // namespace babel
