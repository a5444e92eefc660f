#pragma once

#include <functional>

#include "conformance/lab/routes.hpp"

namespace babelspec::lab {

// What the routers ought to have found, worked out from the scenario alone.
struct Oracle {
  std::function<double(std::size_t node, const LinkSpec& link)> cost;  // Of leaving `node` by `link`.
  std::function<bool(std::size_t node, Family family)> carries;
  std::function<std::optional<Metric>(const RouteKey&)> metric;  // Where a router can be asked for it.
};

// Compares every route with what Dijkstra's algorithm gives.
Check check_convergence(const Scenario& scenario, const ExpectConvergence& claim, const Routes& routes,
                        const Oracle& oracle, Instant now);

}  // namespace babelspec::lab
