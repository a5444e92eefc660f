#include "reference/router/route_acquisition.hpp"

#include <absl/container/inlined_vector.h>

#include "reference/router/filter.hpp"
#include "reference/router/hold_time.hpp"
#include "reference/router/lookahead.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_expiry.hpp"
#include "reference/router/route_selection.hpp"

namespace babel {
namespace {

// Ends every change to a destination, which may be gone afterwards.
void conclude(Node& node, Destination& destination) {
  select_route(node, destination);
  node.routes.wake_by(destination, next_timer(node, destination));
  node.routes.erase_if_unused(destination);
}

void retract(Node& node, Destination& destination, const Neighbour& neighbour) {
  Route* route = destination.route_via(neighbour);
  if (route == nullptr) return;
  route->advertised_metric = infinity;
  compute_metric(node, destination.prefix, *route);
  conclude(node, destination);
}

void acquire(Node& node, Destination& destination, Neighbour& neighbour, const Advertisement& update) {
  Route* route = destination.route_via(neighbour);
  if (route != nullptr && refresh_route(node, destination, *route, update)) return;

  const RouterId router_id = update.router_id;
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

void handle_update(Node& node, Neighbour& neighbour, const Advertisement& update, Destination* guess) {
  // A filtered route, or an echo of this node's own, is of no use. It still replaces what the neighbour
  // advertised before.
  if (update.metric.finite() && update.router_id != node.router_id &&
      filter_penalty(node.config.filters, neighbour.interface->id, update.prefix).finite()) {
    return acquire(node, node.routes.find_or_add(update.prefix, guess), neighbour, update);
  }
  if (Destination* destination = node.routes.find(update.prefix, guess))
    retract(node, *destination, neighbour);
}

}  // namespace

void handle_updates(Node& node, Neighbour& neighbour, std::span<const Advertisement> updates) {
  Lookahead lookahead(node.routes);
  const auto guesses = lookahead.guess(updates, &Advertisement::prefix);
  const std::size_t done = refresh_routes(node, neighbour, updates, guesses);
  for (const Destination* guess : guesses.subspan(done)) {
    if (guess != nullptr) Lookahead::prefetch_entries(*guess);
  }
  for (std::size_t i = done; i < updates.size(); ++i) handle_update(node, neighbour, updates[i], guesses[i]);
}

void retract_routes_via(Node& node, const Neighbour& neighbour) {
  node.routes.for_each_via(neighbour,
                           [&](Destination& destination, Route&) { retract(node, destination, neighbour); });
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
  while (node.routes.deadline() <= node.now) {
    absl::InlinedVector<Destination*, Lookahead::batch_size> batch;
    while (batch.size() < Lookahead::batch_size && node.routes.deadline() <= node.now)
      Lookahead::prefetch_destination(*batch.emplace_back(&node.routes.take_earliest()));
    for (const Destination* destination : batch) Lookahead::prefetch_entries(*destination);
    for (Destination* destination : batch) run_timers_of(node, *destination);
  }
}

}  // namespace babel
