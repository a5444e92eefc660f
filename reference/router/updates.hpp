#pragma once

// When updates are sent (RFC 8966 section 3.7).

#include "reference/router/node.hpp"

namespace babel {

// Queues a correction or a reply for every neighbour on an interface.
void send_update(Interface& interface, const Prefix& prefix, UpdateReason reason, Instant deadline);

// Section 3.7.1.
void send_periodic_updates(Node& node, Interface& interface);
// Brings the next full dump forward, as far as the rate limit allows.
void hasten_dump(Node& node, Interface& interface);

// Section 3.7.2: the destination's choice was `previous` until now.
void send_triggered_updates(Node& node, Destination& destination, const Choice& previous);
void repeat_urgent_updates(Node& node);

}  // namespace babel
