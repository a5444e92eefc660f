#pragma once

// From outboxes to packets: aggregation, pacing and timestamps (RFC 8966 section 3.1, RFC 9616 section 3.2).

#include "reference/router/node.hpp"

namespace babel {

// Whether a neighbour may cause one more TLV to be queued for it. Counts a refusal.
bool admit_reply(Node& node, const Neighbour& neighbour);

Instant transmission_deadline(const Interface& interface);
// Sends the packets that are due and that pacing allows.
void transmit(Node& node, Interface& interface);

// Sends a wildcard retraction at once.
void transmit_farewell(Node& node, const Interface& interface);

}  // namespace babel
