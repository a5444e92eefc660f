#pragma once

// RFC 8966 section 3.6.

#include "reference/router/node.hpp"

namespace babel {

// Computes the metrics, selects a route and installs it, and sends the updates and requests that follow.
// `before` is the node's selection as it was before the destination was changed.
void select_route(Node& node, Destination& destination, const Selection& before);

}  // namespace babel
