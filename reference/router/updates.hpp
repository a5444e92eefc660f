#pragma once

// What updates say, and when they are sent (RFC 8966 section 3.7).

#include "reference/router/node.hpp"
#include "reference/wire/encoder.hpp"

namespace babel {

// These two return false if the packet is full. Without a key, everything is retracted.
bool write_retraction(const Node& node, const Interface& interface, const std::optional<Key>& key,
                      Encoder& packet);
// Writes what there is to say of a prefix at present, which may be nothing.
// `destination` is null if the table has none for the prefix.
bool write_update(Node& node, Interface& interface, const Key& key, Destination* destination,
                  UpdateReason reason, Encoder& packet);

// Queues an update for every neighbour on an interface.
void send_update(Interface& interface, const Key& key, UpdateReason reason, Instant deadline);

void send_periodic_updates(Node& node, Interface& interface);
void send_triggered_updates(Node& node, Destination& destination, const Selection& before,
                            const Selection& after);
void repeat_urgent_updates(Node& node);

}  // namespace babel
