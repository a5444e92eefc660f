#pragma once

// IPv4 routes with an IPv6 next hop (RFC 9229). Only the codec knows of AE 4: the encoder chooses it from the
// next hop, and the decoder gives the same IPv4 prefix for it as for AE 1, in requests too (section 2.3).

#include "reference/router/node.hpp"

namespace babel {

// What routes of a family are announced with. Without one, they are not announced on this interface.
const std::optional<Address>& next_hop_on(const Node& node, const Interface& interface, Family family);

bool can_forward_via(const Node& node, const Key& key, const Address& next_hop);

}  // namespace babel
