#include "reference/router/route_expiry.hpp"

#include "reference/router/lookahead.hpp"

namespace babel {
namespace {

// The rest of section 3.5.3 would change nothing. A route that is better than the selected one needs more,
// since a seqno request may be due (section 3.8.2.2).
bool only_refreshes(const Destination& destination, const Route& route, const Advertisement& update) {
  return update.metric.finite() && route.seqno == update.seqno && route.advertised_metric == update.metric &&
         route.router_id == update.router_id && route.interval == update.interval &&
         route.next_hop == *update.next_hop && route.metric >= destination.choice.metric;
}

bool wakes_before_next_update(const Node& node, const Destination& destination, const Route& route) {
  return node.routes.wake_time(destination) <= node.now + route.interval.duration();
}

// Looking at the timers now is cheaper than being woken for nothing. But the wake-up may be for a better
// route that is waiting out the hysteresis.
void postpone_wake(Node& node, const Destination& destination) {
  const auto better = [&](const Route& route) { return route.metric < destination.choice.metric; };
  if (std::ranges::none_of(destination.routes, better))
    node.routes.wake_at(destination, next_timer(node, destination));
}

}  // namespace

void restart_expiry_timer(const Node& node, Route& route) {
  route.expiry_timer = node.now + hold_time(route.interval.duration());
  route.refresh_requested = false;
}

Instant refresh_time(const Node& node, const Route& route) {
  if (!route.selected || route.refresh_requested) return never;
  return route.expiry_timer - std::min(route.interval.duration(), 2 * node.config.request_timeout);
}

Instant next_timer(const Node& node, const Destination& destination) {
  Instant next = destination.hold_timer;
  for (const Route& route : destination.routes)
    next = std::min({next, route.expiry_timer, refresh_time(node, route)});
  for (const Source& source : destination.sources) next = std::min(next, source.gc_timer);
  return next;
}

bool refresh_route(Node& node, Destination& destination, Route& route, const Advertisement& update) {
  if (!only_refreshes(destination, route, update)) return false;
  restart_expiry_timer(node, route);
  if (wakes_before_next_update(node, destination, route)) postpone_wake(node, destination);
  return true;
}

[[gnu::flatten]] std::size_t refresh_routes(Node& node, const Neighbour& neighbour,
                                            std::span<const Advertisement> updates,
                                            std::span<Destination* const> guesses) {
  std::array<Route*, Lookahead::batch_size> routes;
  for (std::size_t i = 0; i < updates.size(); ++i) {
    routes[i] = guesses[i] != nullptr ? guesses[i]->likely_route(neighbour.tag) : nullptr;
    prefetch(routes[i]);
  }

  std::array<const Destination*, Lookahead::batch_size> waking;
  std::size_t count = 0;
  std::size_t done = 0;
  for (; done < updates.size(); ++done) {
    Destination* const destination = guesses[done];
    if (destination == nullptr || destination->prefix != updates[done].prefix) break;
    Route* route = routes[done];
    if (route == nullptr || route->neighbour != &neighbour) route = destination->route_via(neighbour);
    if (route == nullptr || !only_refreshes(*destination, *route, updates[done])) break;
    restart_expiry_timer(node, *route);
    waking[count] = destination;
    count += wakes_before_next_update(node, *destination, *route);
  }
  for (std::size_t i = 0; i < count; ++i) Lookahead::prefetch_entries(*waking[i]);
  for (std::size_t i = 0; i < count; ++i) postpone_wake(node, *waking[i]);
  return done;
}

}  // namespace babel
