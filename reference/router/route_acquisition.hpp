#pragma once

// How routes enter, age in and leave the route table (RFC 8966 section 3.5.3).

#include "reference/router/node.hpp"

namespace babel {

void handle_updates(Node& node, Neighbour& neighbour, std::span<const Update> updates);
// Infinity stops originating the prefix.
void set_local_route(Node& node, const Prefix& prefix, Metric metric);

void reconsider_routes_via(Node& node, const Neighbour& neighbour);
void flush_routes_via(Node& node, const Neighbour& neighbour);

void run_route_timers(Node& node);

}  // namespace babel
