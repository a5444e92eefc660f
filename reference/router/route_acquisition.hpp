#pragma once

// How routes enter, age in and leave the route table (RFC 8966 section 3.5.3).

#include "reference/router/node.hpp"

namespace babel {

void handle_update(Node& node, Neighbour& neighbour, const Update& update);
void run_route_timers(Node& node);

// Infinity stops originating the prefix.
void set_local_route(Node& node, const Key& key, Metric metric);
void flush_routes_via(Node& node, const Neighbour& neighbour);

// Runs route selection after something other than the routes has changed, such as a link's cost.
// The destination is erased if nothing is left of it.
void reconsider(Node& node, Destination& destination);

}  // namespace babel
