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

// Most updates only repeat the last one. This deals with such an update, and returns false for any other.
bool refresh_route(Node& node, Destination& destination, Route& route, const Advertisement& update);
// The same for a batch and Lookahead's guesses, up to the first other update. Returns how many it dealt with.
std::size_t refresh_routes(Node& node, const Neighbour& neighbour, std::span<const Advertisement> updates,
                           std::span<Destination* const> guesses);

}  // namespace babel
