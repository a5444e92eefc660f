#pragma once

#include "reference/router/node.hpp"

namespace babel {

// Checks a datagram (RFC 8966 section 4) and hands each of its TLVs to the procedure for it.
void receive_packet(Node& node, Interface& interface, const Datagram& datagram, Timestamp arrival);

}  // namespace babel
