#include "reference/router/route_selection.hpp"

#include "reference/router/feasibility.hpp"
#include "reference/router/filter.hpp"
#include "reference/router/hold_time.hpp"
#include "reference/router/hysteresis.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/source_specific.hpp"
#include "reference/router/updates.hpp"
#include "reference/router/v4_via_v6.hpp"

namespace babel {
namespace {

using namespace std::chrono_literals;

// Section 3.5.2.
Metric compute_metric(const Node& node, const Destination& destination, const Route& route) {
  const Key& key = destination.key;
  // The route may date from before its extension was turned off.
  if (!can_forward_by(node, key) || !can_forward_via(node, key, route.next_hop)) return infinity;
  const Neighbour& neighbour = *route.neighbour;
  return route.advertised_metric + neighbour.cost +
         filter_penalty(node.config.filters, neighbour.interface->id, key.prefix);
}

// The feasible route of least metric. To displace the selected route, its smoothed metric has to be less as
// well (appendix A.3).
Route* best_route(Node& node, Destination& destination) {
  if (destination.local()) return nullptr;
  const auto eligible = [&](const Route& route) {
    return route.metric.finite() && is_feasible(node, destination, route) && !route.refused;
  };
  Route* selected = nullptr;
  for (Route& route : destination.routes) {
    if (route.selected && eligible(route)) selected = &route;
  }

  Route* best = selected;
  for (Route& route : destination.routes) {
    if ((best != nullptr && route.metric >= best->metric) || !eligible(route)) continue;
    if (selected == nullptr || smoothed_metric(node, route) < smoothed_metric(node, *selected)) {
      best = &route;
    } else {
      node.routes.wake_by(destination, next_comparison(node, route, *selected));
    }
  }
  return best;
}

// The node advertises only what it forwards by, so a route that the forwarding table refuses is passed over.
bool install(Node& node, Destination& destination, Route& route) {
  if (route.installed) return true;
  const Gateway gateway{route.neighbour->interface->id, route.next_hop};
  route.installed = try_forward(node, destination.key, gateway);
  route.refused = !route.installed;
  // The wait grows with the table, so that trying again never takes all of the node's time.
  if (route.refused) node.routes.wake_by(destination, node.now + 2s + 20us * node.routes.sizes().routes);
  return route.installed;
}

}  // namespace

void select_route(Node& node, Destination& destination, const Selection& before) {
  for (Route& route : destination.routes) {
    set_metric(node, route, compute_metric(node, destination, route));
    route.refused = false;
  }
  Route* best = best_route(node, destination);
  while (best != nullptr && !install(node, destination, *best)) best = best_route(node, destination);
  for (Route& route : destination.routes) route.selected = route.installed = &route == best;

  const Selection after = node.selection(destination);
  const bool lost = before.reachable() && !after.reachable();
  if (destination.local() && (before.learnt_on != nullptr || destination.held())) {
    remove_entry(node, destination.key);
  }
  if (lost) start_hold_time(node, destination);
  if (after.reachable() && destination.held()) end_hold_time(node, destination);

  send_triggered_updates(node, destination, before, after);
  forward_replies(node, destination, after);
  if (lost) avoid_starvation(node, destination, before);
}

}  // namespace babel
