#pragma once

// How routes enter, age in and leave the route table (RFC 8966 section 3.5.3).

#include "reference/router/node.hpp"
#include "reference/wire/advertisement.hpp"

namespace babel {

// No more than Lookahead::batch_size at a time.
void handle_updates(Node& node, Neighbour& neighbour, std::span<const Advertisement> updates);
// What a wildcard retraction does.
void retract_routes_via(Node& node, const Neighbour& neighbour);
// Infinity stops originating the prefix.
void set_local_route(Node& node, const Prefix& prefix, Metric metric);

void reconsider_routes_via(Node& node, const Neighbour& neighbour);
void flush_routes_via(Node& node, const Neighbour& neighbour);

void run_route_timers(Node& node);

}  // namespace babel
