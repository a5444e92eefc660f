#pragma once

// RFC 8966 section 3.6 and appendix A.3.

#include "reference/router/node.hpp"

namespace babel {

// Section 3.5.2: brings the route's metric up to date with what was advertised and the link's cost.
void compute_metric(const Node& node, const Prefix& prefix, Route& route);

// Selects a route, then updates the forwarding table and sends the updates and requests that follow.
void select_route(Node& node, Destination& destination);

}  // namespace babel
