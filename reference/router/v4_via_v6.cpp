#include "reference/router/v4_via_v6.hpp"

namespace babel {

// Section 2.1. An ordinary announcement is preferred, since every neighbour understands it.
const std::optional<Address>& next_hop_on(const Node& node, const Interface& interface, Family family) {
  const InterfaceAddresses& own = interface.addresses;
  if (family == Family::ipv4 && !own.ipv4 && node.config.v4_via_v6) return own.link_local;
  return address_in(family, own);
}

// Section 2.2.
bool can_forward_via(const Node& node, const Key& key, const Address& next_hop) {
  return next_hop.family == key.family() || node.config.v4_via_v6;
}

}  // namespace babel
