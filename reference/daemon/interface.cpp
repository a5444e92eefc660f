#include "reference/daemon/interface.hpp"

#include "reference/daemon/log.hpp"

namespace babelspec::daemon {
namespace {

// An address in use is kept for as long as it exists, since neighbours know this node by it.
babel::InterfaceAddresses choose_addresses(const Link& link, const babel::InterfaceAddresses& in_use) {
  babel::InterfaceAddresses chosen{.mtu = link.mtu};
  for (const auto& [address, plen, peer] : link.addresses) {
    if (address.is_link_local() && (!chosen.link_local || address == in_use.link_local)) {
      chosen.link_local = address;
    } else if (address.family == babel::Family::ipv4 && (!chosen.ipv4 || address == in_use.ipv4)) {
      chosen.ipv4 = address;
      chosen.ipv4_plen = plen;
      chosen.ipv4_peer = peer;
    }
  }
  return chosen;
}

const char* obstacle(const Link* link, const babel::InterfaceAddresses& addresses, babel::Family transport) {
  if (link == nullptr) return "absent";
  if (!link->running) return "down";
  if (transport == babel::Family::ipv4) return addresses.ipv4 ? nullptr : "no IPv4 address";
  return addresses.link_local ? nullptr : "no link-local address";
}

}  // namespace

void Interface::set_state(const std::string& state) {
  if (std::exchange(status.state, state) != state) log("{}: {}", status.name, state);
}

void Interface::follow(const Link* link, babel::Router& router, KernelRoutes& routes) {
  const auto& addresses = status.addresses =
      link != nullptr ? choose_addresses(*link, status.addresses) : babel::InterfaceAddresses{};
  const char* const unusable = obstacle(link, addresses, config.transport);

  if (socket && (unusable != nullptr || link->index != index)) {
    router.remove_interface(id);
    socket.reset();
  }
  if (unusable != nullptr) return set_state(unusable);

  try {
    if (socket && link->disturbed) socket->join_group();
    if (!socket) {
      socket.emplace(config.transport, link->index);
      routes.set_index(id, index = link->index);
      router.add_interface(id, config, addresses);
    }
  } catch (const Error&) {
    router.remove_interface(id);
    socket.reset();
    throw;
  }
  router.set_addresses(id, addresses);
  set_state("up");
}

void Interface::reconfigure(const babel::InterfaceConfig& next, babel::Router& router) {
  if (next.transport != config.transport) shut_down(router);
  config = next;
  if (socket) router.reconfigure_interface(id, config);
}

void Interface::shut_down(babel::Router& router) {
  if (socket) router.shut_down_interface(id);
  socket.reset();
}

}  // namespace babelspec::daemon
