#include "reference/router/route_acquisition.hpp"

#include "reference/router/feasibility.hpp"
#include "reference/router/filter.hpp"
#include "reference/router/hold_time.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_selection.hpp"
#include "reference/router/source_specific.hpp"

namespace babel {
namespace {

Instant next_timer(const Node& node, const Destination& destination) {
  Instant next = destination.hold_timer;
  for (const Route& route : destination.routes) {
    next = std::min({next, route.expiry_timer, refresh_time(node, route)});
  }
  for (const Source& source : destination.sources) next = std::min(next, source.gc_timer);
  return next;
}

// Ends every change to a destination. One that is left with nothing to wait for is erased.
void conclude(Node& node, Destination& destination, const Selection& before) {
  select_route(node, destination, before);
  const Instant next = next_timer(node, destination);
  if (next == never && !destination.local()) return node.routes.erase(destination);
  node.routes.wake_by(destination, next);
}

// A destination can outlive both its routes and its sources, for the hold time, so those are limited too.
bool has_room_for_route(const Node& node, const Destination* destination) {
  const RouteTable::Sizes& sizes = node.routes.sizes();
  const Limits& limits = node.config.limits;
  const std::size_t beyond_routes = sizes.destinations - std::min(sizes.destinations, limits.routes);
  return sizes.routes < limits.routes && (destination != nullptr || beyond_routes < limits.sources);
}

// A route that is filtered out, that the node could not forward by, or that is an echo of this node's own.
bool is_unwanted(const Node& node, const Neighbour& neighbour, const Update& update) {
  return update.router_id == node.router_id || is_never_routed(*update.prefix) ||
         !can_forward_by(node, key_in(update)) ||
         !filter_penalty(node.config.filters, neighbour.interface->id, *update.prefix).finite();
}

void reset_expiry_timer(const Node& node, Route& route) {
  route.expiry_timer = node.now + hold_time(route.interval.duration());
  route.refresh_requests = 0;
}

// Section 3.5.3.
void acquire_route(Node& node, Neighbour& neighbour, const Update& update) {
  const Key key = key_in(update);
  Destination* destination = node.routes.find(key);
  Route* route = destination != nullptr ? destination->route_via(neighbour) : nullptr;

  // No entry exists. An unfeasible update gets one too, which shows where to send a seqno request.
  if (route == nullptr) {
    if (update.is_retraction()) return;
    if (!has_room_for_route(node, destination)) {
      ++node.counters.routes_dropped;
      return;
    }
    destination = &node.routes.find_or_add(key);
    route = &node.routes.add_route(*destination, neighbour);
  }

  // Ignoring an unfeasible update for the selected route keeps packets flowing until a new seqno arrives.
  const bool feasible =
      is_feasible(node, *destination, update.router_id.value_or(RouterId{}), update.seqno, update.metric);
  if (route->selected && !feasible && route->router_id == update.router_id) {
    return request_new_seqno(node, *destination, *route);
  }

  // Otherwise the entry is updated. A retraction has no router-id, seqno or next hop (section 4.6.9).
  const Selection before = node.selection(*destination);
  route->advertised_metric = update.metric;
  if (update.is_retraction()) {
    stop_refreshing(*route);
  } else {
    route->router_id = *update.router_id;
    route->seqno = update.seqno;
    if (route->next_hop != update.next_hop) route->installed = false;
    route->next_hop = *update.next_hop;
    route->interval = update.interval;
    reset_expiry_timer(node, *route);
  }
  if (!feasible) route->selected = false;
  conclude(node, *destination, before);

  // Section 3.8.2.2: it would be selected if it were feasible.
  if (!feasible && !destination->local() && route->metric < node.selection(*destination).metric) {
    request_new_seqno(node, *destination, *route);
  }
}

// Section 3.5.3: an expired route is first retracted, and then flushed.
void expire_routes(Node& node, Destination& destination) {
  for (Route& route : destination.routes) {
    if (route.expiry_timer > node.now || !route.advertised_metric.finite()) continue;
    route.advertised_metric = infinity;
    reset_expiry_timer(node, route);
    // Nothing else would bring back a route whose updates are not repeated.
    if (route.interval == infinite_interval) send_route_request(node, *route.neighbour, destination.key);
  }
  node.routes.erase_routes(destination, [&](const Route& route) { return route.expiry_timer <= node.now; });
}

}  // namespace

void handle_update(Node& node, Neighbour& neighbour, const Update& update) {
  const auto retract = [&](const Key& key) {
    acquire_route(node, neighbour, about(key, Update{.metric = infinity}));
  };
  if (!update.prefix) {
    // A wildcard retraction (section 4.6.9).
    for (const Destination* destination : node.routes.via(neighbour)) retract(destination->key);
  } else if (is_unwanted(node, neighbour, update)) {
    retract(key_in(update));  // It still replaces what the neighbour advertised before.
  } else {
    acquire_route(node, neighbour, update);
  }
}

void run_route_timers(Node& node) {
  while (Destination* destination = node.routes.take_due(node.now)) {
    const Selection before = node.selection(*destination);
    expire_routes(node, *destination);
    prevent_expiry(node, *destination);
    collect_sources(node, *destination);
    if (destination->hold_timer <= node.now) {
      end_hold_time(node, *destination);
      remove_entry(node, destination->key);
    }
    conclude(node, *destination, before);
  }
}

void set_local_route(Node& node, const Key& key, Metric metric) {
  Destination& destination = node.routes.find_or_add(key);
  const Selection before = node.selection(destination);
  destination.local_metric = metric;
  conclude(node, destination, before);
}

void flush_routes_via(Node& node, const Neighbour& neighbour) {
  for (Destination* destination : node.routes.via(neighbour)) {
    const Selection before = node.selection(*destination);
    node.routes.erase_routes(*destination, [&](const Route& route) { return route.neighbour == &neighbour; });
    conclude(node, *destination, before);
  }
}

void reconsider(Node& node, Destination& destination) {
  conclude(node, destination, node.selection(destination));
}

}  // namespace babel
