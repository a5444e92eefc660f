#include "reference/router/hysteresis.hpp"

#include <cmath>

namespace babel {
namespace {

std::chrono::duration<double, std::micro> time_constant(const Node& node, const Route& route) {
  return node.config.hysteresis * route.neighbour->interface->config.hello_interval;
}

}  // namespace

double smoothed_metric(const Node& node, const Route& route) {
  if (route.lag == 0 || node.config.hysteresis == 0) return route.metric.value;
  return route.metric.value +
         route.lag * std::exp(-(node.now - route.changed_at) / time_constant(node, route));
}

void set_metric(const Node& node, Route& route, Metric metric) {
  if (metric == route.metric) return;
  // A route that was unusable has no history worth averaging.
  const bool continuous = metric.finite() && route.metric.finite();
  route.lag = continuous ? static_cast<float>(smoothed_metric(node, route) - metric.value) : 0;
  route.changed_at = node.now;
  route.metric = metric;
}

// The gap cannot close sooner than at the present speeds, since a decay only slows. The time is rounded up to
// a quarter of a Hello interval, so that one timer serves many prefixes.
Instant next_comparison(const Node& node, const Route& route, const Route& selected) {
  const auto speed = [&](const Route& each) {
    return std::abs(smoothed_metric(node, each) - each.metric.value) / time_constant(node, each).count();
  };
  const double gap = smoothed_metric(node, route) - smoothed_metric(node, selected);
  const Instant earliest = node.now + Duration(std::llround(gap / (speed(route) + speed(selected))));
  const Duration step = route.neighbour->interface->config.hello_interval / 4;
  return earliest - earliest.time_since_epoch() % step + step;
}

}  // namespace babel
