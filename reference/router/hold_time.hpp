#pragma once

// Keeping a lost prefix away from shorter ones until no neighbour can still send its packets here
// (RFC 8966 section 3.5.4).

#include "reference/router/node.hpp"

namespace babel {

void start_hold_time(Node& node, Destination& destination);
// The caller replaces or removes the forwarding table's entry.
void end_hold_time(Node& node, Destination& destination);

void handle_ack(Node& node, const Neighbour& neighbour, const Ack& ack);
// The holds that waited for this neighbour run their full time.
void stop_awaiting(Node& node, const Neighbour& neighbour);

}  // namespace babel
