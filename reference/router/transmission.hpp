#pragma once

// From outboxes to packets: aggregation, pacing and timestamps (RFC 8966 section 3.1, RFC 9616 section 3.2).

#include "reference/router/node.hpp"

namespace babel {

Instant transmission_deadline(const Interface& interface);
// Sends the packets that are due and that pacing allows.
void transmit(Node& node, Interface& interface);

// Sends a wildcard retraction at once.
void transmit_farewell(Node& node, const Interface& interface);

}  // namespace babel
