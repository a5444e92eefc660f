#include "reference/router/route_selection.hpp"

#include <cmath>

#include "reference/router/filter.hpp"
#include "reference/router/hold_time.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

std::chrono::duration<double, std::micro> time_constant(const Node& node, const Route& route) {
  return node.config.hysteresis * route.neighbour->interface->config.hello_interval;
}

// An exponential average of the metric over time.
double smoothed_metric(const Node& node, const Route& route) {
  if (route.lag == 0 || node.config.hysteresis == 0) return route.metric.value;
  return route.metric.value +
         route.lag * std::exp(-(node.now - route.changed_at) / time_constant(node, route));
}

// No sooner can a route's smoothed metric pass the incumbent's, since their decay only slows. The time is
// rounded up to a quarter of a Hello interval, so that one wake-up serves many prefixes.
Instant next_comparison(const Node& node, const Route& route, const Route& incumbent) {
  const auto speed = [&](const Route& each) {
    return std::abs(smoothed_metric(node, each) - each.metric.value) / time_constant(node, each).count();
  };
  const double gap = smoothed_metric(node, route) - smoothed_metric(node, incumbent);
  const Instant earliest = node.now + Duration(std::llround(gap / (speed(route) + speed(incumbent))));
  const Duration step = route.neighbour->interface->config.hello_interval / 4;
  return earliest - earliest.time_since_epoch() % step + step;
}

Route* choose_route(Node& node, Destination& destination) {
  const auto eligible = [&](const Route& route) {
    return route.metric.finite() && node.routes.is_feasible(destination, route);
  };
  const auto selected = std::ranges::find(destination.routes, true, &Route::selected);
  Route* const incumbent = selected != destination.routes.end() && eligible(*selected) ? &*selected : nullptr;

  Route* best = incumbent;
  for (Route& route : destination.routes) {
    if ((best != nullptr && route.metric >= best->metric) || !eligible(route)) continue;
    if (incumbent == nullptr || smoothed_metric(node, route) < smoothed_metric(node, *incumbent)) {
      best = &route;
    } else {
      // Better now, but not yet on average. Time alone may change that.
      node.routes.wake_by(destination, next_comparison(node, route, *incumbent));
    }
  }
  return best;
}

void update_forwarding(Node& node, Destination& destination, Route* best, const Choice& previous) {
  const Choice& choice = destination.choice;
  if (!choice.reachable()) {
    if (previous.reachable()) start_hold_time(node, destination);
    return;
  }
  const bool was_held = destination.held();
  if (was_held) end_hold_time(node, destination);
  if (best != nullptr) {
    if (!std::exchange(best->installed, true))
      node.environment.forwarding.forward(destination.prefix, {choice.interface, best->next_hop});
  } else if (was_held || previous.learnt) {
    node.environment.forwarding.remove(destination.prefix);
  }
}

}  // namespace

void compute_metric(const Node& node, const Prefix& prefix, Route& route) {
  const Neighbour& neighbour = *route.neighbour;
  const Metric metric = route.advertised_metric + neighbour.cost +
                        filter_penalty(node.config.filters, neighbour.interface->id, prefix);
  if (metric == route.metric) return;
  // A route that was unusable has no history worth averaging.
  const bool continuous = metric.finite() && route.metric.finite();
  route.lag = continuous ? static_cast<float>(smoothed_metric(node, route) - metric.value) : 0;
  route.changed_at = node.now;
  route.metric = metric;
}

void select_route(Node& node, Destination& destination) {
  const bool local = destination.local_metric.finite();
  Route* const best = local ? nullptr : choose_route(node, destination);
  for (Route& route : destination.routes) {
    route.selected = &route == best;
    route.installed &= route.selected;
  }

  Choice choice;
  if (local) choice = {node.router_id, node.seqno, destination.local_metric};
  if (best != nullptr)
    choice = {best->router_id, best->seqno, best->metric, best->neighbour->interface->id, true};
  const Choice previous = std::exchange(destination.choice, choice);

  update_forwarding(node, destination, best, previous);
  send_triggered_updates(node, destination, previous);
  forward_replies(node, destination);
  if (previous.learnt && !choice.reachable()) avoid_starvation(node, destination, previous);
}

}  // namespace babel
