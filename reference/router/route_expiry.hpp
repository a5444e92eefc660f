#pragma once

// How routes are kept from expiring (RFC 8966 sections 3.5.3 and 3.8.2.3).

#include "reference/router/node.hpp"
#include "reference/wire/advertisement.hpp"

namespace babel {

void restart_expiry_timer(const Node& node, Route& route);
// When to ask for a selected route that is about to expire.
Instant refresh_time(const Node& node, const Route& route);
// The earliest of the destination's own timers, its routes' and its sources'.
Instant next_timer(const Node& node, const Destination& destination);

// Most updates repeat the last one. If that is so of this one, it is dealt with, and true is returned.
bool refresh_route(Node& node, Destination& destination, Route& route, const Advertisement& update);
// The same for as many of a batch's first updates as it is so of. Returns their number.
std::size_t refresh_routes(Node& node, const Neighbour& neighbour, std::span<const Advertisement> updates,
                           std::span<Destination* const> guesses);

}  // namespace babel
