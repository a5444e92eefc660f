#include "reference/router/router.hpp"

#include <stdexcept>

#include "reference/router/neighbour_acquisition.hpp"
#include "reference/router/node.hpp"
#include "reference/router/prefetch.hpp"
#include "reference/router/reception.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_acquisition.hpp"
#include "reference/router/transmission.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

Node& at_present(Node& node) {
  node.now = node.environment.clock.now();
  return node;
}

// Asked for together, they take one wait for memory in place of one each.
void prefetch_neighbours(const Node& node) {
  for (const Interface& interface : node.interfaces) {
    prefetch(&interface.outbox.deadline);
    if (interface.neighbours.size() == 0) continue;
    const Neighbour& first = *interface.neighbours.begin();
    prefetch(&first.multicast_hellos);
    prefetch(&first.ihu_timer);
    prefetch(&first.outbox.deadline);
  }
}

void validate(const InterfaceAddresses& addresses, Family transport) {
  if (!address_in(transport, addresses)) {
    throw std::invalid_argument("the interface has no address of its transport's family");
  }
  if (addresses.link_local && !addresses.link_local->is_link_local()) {
    throw std::invalid_argument(to_string(*addresses.link_local) + " is not an IPv6 link-local address");
  }
  if (addresses.ipv4 && (addresses.ipv4->family != Family::ipv4 || addresses.ipv4_plen > 32)) {
    throw std::invalid_argument(to_string(*addresses.ipv4) + " with its prefix length is not IPv4");
  }
}

void validate(const Prefix& prefix) {
  if (prefix.plen > 8 * address_size(prefix.family()) || prefix != Prefix::of(prefix.address, prefix.plen)) {
    throw std::invalid_argument(to_string(prefix) + " is not a prefix");
  }
}

RouteStatus local_status(const Node& node, const Destination& destination) {
  return {destination.prefix,       node.router_id, node.seqno, destination.local_metric,
          destination.local_metric, std::nullopt,   true,       true};
}

RouteStatus route_status(const Node& node, const Destination& destination, const Route& route) {
  return {.prefix = destination.prefix,
          .router_id = route.router_id,
          .seqno = route.seqno,
          .advertised_metric = route.advertised_metric,
          .metric = route.metric,
          .gateway = Gateway{route.neighbour->interface->id, route.next_hop},
          .feasible = node.routes.is_feasible(destination, route),
          .selected = route.selected};
}

}  // namespace

Router::Router(RouterConfig config, Environment environment) {
  validate(config);
  node_ = std::make_unique<Node>(Node{std::move(config), environment});
  node_->router_id = node_->config.router_id.value_or(RouterId{environment.random.next() >> 1 | 1});
  node_->seqno = node_->config.seqno.value_or(node_->random_seqno());
}

Router::Router(Router&&) noexcept = default;
Router& Router::operator=(Router&&) noexcept = default;
Router::~Router() = default;

void Router::add_interface(InterfaceId id, const InterfaceConfig& config,
                           const InterfaceAddresses& addresses) {
  validate(config);
  validate(addresses, config.transport);
  remove_interface(id);
  Node& node = at_present(*node_);
  Interface& interface = node.interfaces.add(id, {.id = id,
                                                  .config = config,
                                                  .addresses = addresses,
                                                  .up_since = node.now,
                                                  .hello_seqno = node.random_seqno()});
  // Neighbours may still hold routes from an earlier life of this interface.
  interface.outbox.retract_all = true;
  interface.hello_timer = interface.update_timer = node.soon(interface);
}

void Router::set_addresses(InterfaceId id, const InterfaceAddresses& addresses) {
  Interface* const found = node_->interfaces.find(id);
  if (found == nullptr) throw std::invalid_argument("no interface " + std::to_string(id));
  Interface& interface = *found;
  validate(addresses, interface.config.transport);
  if (address_in(interface.config.transport, addresses) != interface.source()) {
    return add_interface(id, InterfaceConfig(interface.config), addresses);
  }

  // The routes of the other family have a new next hop, or none.
  Node& node = at_present(*node_);
  const InterfaceAddresses old = std::exchange(interface.addresses, addresses);
  node.routes.for_each([&](const Destination& destination) {
    const Family family = destination.prefix.family();
    if (destination.choice.reachable() && address_in(family, old) != address_in(family, addresses)) {
      send_update(interface, destination.prefix, UpdateReason::correction, node.urgently(interface));
    }
  });
}

void Router::remove_interface(InterfaceId id) {
  node_->interfaces.erase_if([&](Interface& interface) {
    if (interface.id != id) return false;
    flush_neighbours(at_present(*node_), interface);
    return true;
  });
}

void Router::originate(const Prefix& prefix, Metric metric) {
  validate(prefix);
  set_local_route(at_present(*node_), prefix, metric);
}

void Router::withdraw(const Prefix& prefix) { originate(prefix, infinity); }

void Router::receive(InterfaceId id, const Datagram& datagram, std::optional<Instant> arrival) {
  Node& node = at_present(*node_);
  prefetch_neighbours(node);
  Interface* const interface = node.interfaces.find(id);
  if (interface == nullptr) return;
  receive_packet(node, *interface, datagram, node.environment.clock.timestamp(arrival.value_or(node.now)));
}

Instant Router::next_deadline() const {
  prefetch_neighbours(*node_);
  Instant deadline = std::min(node_->routes.deadline(), node_->pending_requests.deadline());
  if (!node_->repeats.empty()) deadline = std::min(deadline, node_->repeats.front().time);
  for (const Interface& interface : node_->interfaces) {
    deadline =
        std::min({deadline, interface.hello_timer, interface.update_timer, transmission_deadline(interface)});
    for (const Neighbour& neighbour : interface.neighbours)
      deadline = std::min(deadline, neighbour.deadline());
  }
  return deadline;
}

void Router::run_timers() {
  Node& node = at_present(*node_);
  for (Interface& interface : node.interfaces) run_neighbour_timers(node, interface);
  run_route_timers(node);
  resend_requests(node);
  repeat_urgent_updates(node);
  for (Interface& interface : node.interfaces) {
    if (interface.hello_timer <= node.now) send_periodic_hello(node, interface);
    if (interface.update_timer <= node.now) send_periodic_updates(node, interface);
    transmit(node, interface);
  }
}

void Router::shut_down() {
  Node& node = at_present(*node_);
  for (const Interface& interface : node.interfaces) transmit_farewell(node, interface);
  node.routes.for_each([&](const Destination& destination) {
    if (destination.choice.learnt || destination.held())
      node.environment.forwarding.remove(destination.prefix);
  });
  node_ = std::make_unique<Node>(Node{.config = node.config,
                                      .environment = node.environment,
                                      .router_id = node.router_id,
                                      .seqno = node.seqno,
                                      .counters = node.counters});
}

RouterId Router::router_id() const { return node_->router_id; }

Seqno Router::seqno() const { return node_->seqno; }

const Counters& Router::counters() const { return node_->counters; }

std::vector<NeighbourStatus> Router::neighbours() const {
  std::vector<NeighbourStatus> table;
  for (const Interface& interface : node_->interfaces) {
    for (const Neighbour& entry : interface.neighbours) {
      table.push_back({interface.id, entry.address, entry.multicast_hellos.bits(),
                       entry.unicast_hellos.bits(), entry.rxcost, entry.txcost, entry.cost,
                       entry.rtt.last_sample(), entry.rtt.smoothed(), entry.rtt.samples()});
    }
  }
  return table;
}

std::vector<RouteStatus> Router::routes() const {
  std::vector<RouteStatus> table;
  node_->routes.for_each([&](const Destination& destination) {
    if (destination.local_metric.finite()) table.push_back(local_status(*node_, destination));
    for (const Route& route : destination.routes) table.push_back(route_status(*node_, destination, route));
  });
  return table;
}

std::optional<RouteStatus> Router::selected_route(const Prefix& prefix) const {
  const Destination* destination = node_->routes.find(prefix);
  if (destination == nullptr) return std::nullopt;
  if (destination->local_metric.finite()) return local_status(*node_, *destination);
  const auto route = std::ranges::find(destination->routes, true, &Route::selected);
  if (route == destination->routes.end()) return std::nullopt;
  return route_status(*node_, *destination, *route);
}

}  // namespace babel
