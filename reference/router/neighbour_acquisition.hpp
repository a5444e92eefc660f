#pragma once

// Hellos, IHUs and the life of a neighbour table entry (RFC 8966 section 3.4).

#include "reference/router/node.hpp"

namespace babel {

// Null if the neighbour table is full.
Neighbour* find_or_add_neighbour(Node& node, Interface& interface, const Address& address);
void flush_neighbours(Node& node, Interface& interface);

void send_periodic_hello(Node& node, Interface& interface);
// Not to a neighbour of which no Hello was heard.
void send_ihu(Neighbour& neighbour, Instant deadline);

// After these two, and after an RTT sample, the caller recomputes the cost.
void handle_hello(Node& node, Neighbour& neighbour, const Hello& hello);
void handle_ihu(Node& node, Neighbour& neighbour, const Ihu& ihu);
void recompute_cost(Node& node, Neighbour& neighbour);

void run_neighbour_timers(Node& node, Interface& interface);

}  // namespace babel
