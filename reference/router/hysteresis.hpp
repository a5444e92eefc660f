#pragma once

// The smoothed metric of RFC 8966 appendix A.3: an exponential average of a route's metric over time.

#include "reference/router/node.hpp"

namespace babel {

double smoothed_metric(const Node& node, const Route& route);
// Changes the metric, and lets the smoothed metric follow.
void set_metric(const Node& node, Route& route, Metric metric);
// When to see again whether the smoothed metric of `route` has fallen below that of `selected`.
Instant next_comparison(const Node& node, const Route& route, const Route& selected);

}  // namespace babel
