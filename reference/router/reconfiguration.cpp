#include "reference/router/reconfiguration.hpp"

#include <utility>

#include "reference/router/neighbour_acquisition.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_acquisition.hpp"
#include "reference/router/source_specific.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

// The routes of a family have a new next hop on this interface, or none.
void announce_again(Node& node, Interface& interface, Family family) {
  for (const Destination* destination : node.routes.all()) {
    if (destination->key.family() != family || !node.selection(*destination).reachable()) continue;
    send_update(interface, destination->key, UpdateReason::correction, node.urgently(interface));
  }
}

bool may_want_more(const RouterConfig& config, const RouterConfig& old) {
  return config.filters != old.filters || config.limits.routes > old.limits.routes ||
         (config.source_specific && !old.source_specific) || (config.v4_via_v6 && !old.v4_via_v6);
}

}  // namespace

void change_router_config(Node& node, RouterConfig config) {
  const RouterConfig old = std::exchange(node.config, std::move(config));
  for (Destination* destination : node.routes.all()) {
    if (destination->local() && !can_forward_by(node, destination->key)) {
      set_local_route(node, destination->key, infinity);
    } else {
      reconsider(node, *destination);
    }
  }
  for (auto& [id, interface] : node.interfaces) {
    if (node.config.v4_via_v6 != old.v4_via_v6 && !interface.addresses.ipv4) {
      announce_again(node, interface, Family::ipv4);
    }
    if (!may_want_more(node.config, old)) continue;
    for (auto& [address, neighbour] : interface.neighbours) send_route_request(node, neighbour, std::nullopt);
  }
}

void change_interface_config(Node& node, Interface& interface, const InterfaceConfig& config) {
  interface.old_routes_expire = interface.routes_expire(node.now);
  const InterfaceConfig old = std::exchange(interface.config, config);

  // An interval may only grow just before it is announced (RFC 8966 sections 3.4.1, 3.4.2 and 4.6.9), so
  // everything that is periodic is sent at once.
  interface.hello_timer = interface.update_timer = node.now;
  for (auto& [address, neighbour] : interface.neighbours) {
    neighbour.unicast_hello_timer = config.unicast_hello_interval ? node.now : never;
    if (!config.rtt.timestamps) neighbour.rtt = {};
    recompute_cost(node, neighbour);
    send_ihu(neighbour, node.now);
  }

  if (old.split_horizon) return;
  for (const Destination* destination : node.routes.all()) {
    if (!node.selection(*destination).hidden_on(interface)) continue;
    send_update(interface, destination->key, UpdateReason::correction, node.now);
  }
}

void change_addresses(Node& node, Interface& interface, const InterfaceAddresses& addresses) {
  const Family family = interface.config.transport == Family::ipv4 ? Family::ipv6 : Family::ipv4;
  const std::optional<Address> old = address_in(family, std::exchange(interface.addresses, addresses));
  if (old == address_in(family, addresses)) return;
  interface.lost_address = old;
  announce_again(node, interface, family);
}

}  // namespace babel
