#include "reference/router/route_acquisition.hpp"

#include <absl/container/inlined_vector.h>

#include "reference/router/filter.hpp"
#include "reference/router/hold_time.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_selection.hpp"

namespace babel {
namespace {

// Section 3.8.2.3: when to ask for a selected route that is about to expire.
Instant refresh_time(const Node& node, const Route& route) {
  if (!route.selected || route.refresh_requested) return never;
  return route.expiry_timer - std::min(route.interval.duration(), 2 * node.config.request_timeout);
}

// Ends every change to a destination, which may be gone afterwards.
void conclude(Node& node, Destination& destination) {
  select_route(node, destination);
  Instant next = destination.hold_timer;
  for (const Route& route : destination.routes)
    next = std::min({next, route.expiry_timer, refresh_time(node, route)});
  for (const Source& source : destination.sources) next = std::min(next, source.gc_timer);
  node.routes.wake_by(destination, next);
  node.routes.erase_if_unused(destination);
}

void retract(Node& node, Destination& destination, const Neighbour& neighbour) {
  Route* route = destination.route_via(neighbour);
  if (route == nullptr) return;
  route->advertised_metric = infinity;
  compute_metric(node, destination.prefix, *route);
  conclude(node, destination);
}

void restart_expiry_timer(const Node& node, Route& route) {
  route.expiry_timer = node.now + hold_time(route.interval.duration());
  route.refresh_requested = false;
}

// Most updates repeat the last one, and the rest of section 3.5.3 would change nothing. That is so unless
// the route is better than the selected one, when a seqno request may be due (section 3.8.2.2).
bool only_refreshes(const Destination& destination, const Route& route, const Update& update) {
  return route.seqno == update.seqno && route.advertised_metric == update.metric &&
         route.router_id == *update.router_id && route.interval == update.interval &&
         route.next_hop == *update.next_hop && (route.selected || route.metric >= destination.choice.metric);
}

void acquire(Node& node, Destination& destination, Neighbour& neighbour, const Update& update) {
  Route* route = destination.route_via(neighbour);
  if (route != nullptr && only_refreshes(destination, *route, update)) {
    restart_expiry_timer(node, *route);
    // Its timers are looked at while they are in the cache, which is cheaper than being woken for nothing.
    if (node.routes.wake_time(destination) > node.now + update.interval.duration()) return;
    node.routes.cancel_wake(destination);
    return conclude(node, destination);
  }

  const RouterId router_id = *update.router_id;
  const bool feasible = node.routes.is_feasible(destination, router_id, update.seqno, update.metric);
  if (route == nullptr) {
    if (!node.routes.has_room_for_route()) {
      ++node.counters.routes_dropped;
      return node.routes.erase_if_unused(destination);
    }
    // Kept even if unfeasible: it shows where to send a seqno request.
    route = &node.routes.add_route(destination, neighbour);
  } else if (route->selected && !feasible && route->router_id == router_id) {
    // Ignoring it keeps packets flowing until the new seqno arrives.
    return request_new_seqno(node, destination, router_id, neighbour);
  }

  route->router_id = router_id;
  route->seqno = update.seqno;
  route->advertised_metric = update.metric;
  route->installed &= route->next_hop == *update.next_hop;
  route->next_hop = *update.next_hop;
  route->interval = update.interval;
  restart_expiry_timer(node, *route);
  compute_metric(node, destination.prefix, *route);
  conclude(node, destination);

  // Section 3.8.2.2.
  if (!feasible && !destination.local_metric.finite() && route->metric < destination.choice.metric) {
    request_new_seqno(node, destination, router_id, neighbour);
  }
}

void run_timers_of(Node& node, Destination& destination) {
  for (Route& route : destination.routes) {
    if (route.expiry_timer <= node.now && route.advertised_metric.finite()) {
      route.advertised_metric = infinity;
      route.expiry_timer = node.now + hold_time(route.interval.duration());
      compute_metric(node, destination.prefix, route);
    } else if (refresh_time(node, route) <= node.now) {
      route.refresh_requested = true;
      send_route_request(node, *route.neighbour, destination.prefix);
    }
  }
  node.routes.erase_routes(destination, [&](const Route& route) { return route.expiry_timer <= node.now; });
  node.routes.collect_sources(destination, node.now);
  if (destination.hold_timer <= node.now) {
    end_hold_time(node, destination);
    node.environment.forwarding.remove(destination.prefix);
  }
  conclude(node, destination);
}

void handle_update(Node& node, Neighbour& neighbour, const Update& update, Destination* guess) {
  if (!update.prefix) {
    return node.routes.for_each_via(
        neighbour, [&](Destination& destination, Route&) { retract(node, destination, neighbour); });
  }
  // A filtered route, or an echo of this node's own, is of no use. It still replaces what the neighbour
  // advertised before.
  if (!update.is_retraction() && update.router_id != node.router_id &&
      filter_penalty(node.config.filters, neighbour.interface->id, *update.prefix).finite()) {
    return acquire(node, node.routes.find_or_add(*update.prefix, guess), neighbour, update);
  }
  if (Destination* destination = node.routes.find(*update.prefix, guess))
    retract(node, *destination, neighbour);
}

}  // namespace

void handle_updates(Node& node, Neighbour& neighbour, std::span<const Update> updates) {
  absl::InlinedVector<Destination*, 64> guesses;
  for (const Update& update : updates)
    guesses.push_back(update.prefix ? node.routes.guess(*update.prefix) : nullptr);
  constexpr std::size_t lead = 12;
  for (std::size_t i = 0; i < updates.size() + lead; ++i) {
    if (i < updates.size() && guesses[i] != nullptr) RouteTable::prefetch_entries(*guesses[i]);
    if (i >= lead) handle_update(node, neighbour, updates[i - lead], guesses[i - lead]);
  }
}

void set_local_route(Node& node, const Prefix& prefix, Metric metric) {
  Destination& destination = node.routes.find_or_add(prefix);
  destination.local_metric = metric;
  conclude(node, destination);
}

void reconsider_routes_via(Node& node, const Neighbour& neighbour) {
  node.routes.for_each_via(neighbour, [&](Destination& destination, Route& route) {
    compute_metric(node, destination.prefix, route);
    conclude(node, destination);
  });
}

void flush_routes_via(Node& node, const Neighbour& neighbour) {
  node.routes.for_each_via(neighbour, [&](Destination& destination, Route&) {
    node.routes.erase_routes(destination, [&](const Route& route) { return route.neighbour == &neighbour; });
    conclude(node, destination);
  });
}

void run_route_timers(Node& node) {
  while (Destination* destination = node.routes.next_due(node.now)) run_timers_of(node, *destination);
}

}  // namespace babel
