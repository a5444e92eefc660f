#pragma once

// Packet reception and expiry (RFC 8967 sections 4.3 and 4.4).

#include "reference/mac/protected_interface.hpp"

namespace babel {

// Named by the counter for it.
using Verdict = std::uint64_t MacCounters::*;

Verdict authenticate(ProtectedInterface& interface, const Datagram& datagram);
// Those of which nothing is left to remember.
void discard_senders(ProtectedInterface& interface);

}  // namespace babel
