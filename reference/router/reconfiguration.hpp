#pragma once

// Changing a running node without breaking what it has promised its neighbours.

#include "reference/router/node.hpp"

namespace babel {

void change_router_config(Node& node, RouterConfig config);
// In these two, the transport and the address that neighbours know this node by stay the same.
void change_interface_config(Node& node, Interface& interface, const InterfaceConfig& config);
void change_addresses(Node& node, Interface& interface, const InterfaceAddresses& addresses);

}  // namespace babel
