#include "reference/router/router.hpp"

#include <stdexcept>

#include "reference/router/feasibility.hpp"
#include "reference/router/neighbour_acquisition.hpp"
#include "reference/router/node.hpp"
#include "reference/router/reception.hpp"
#include "reference/router/reconfiguration.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_acquisition.hpp"
#include "reference/router/source_specific.hpp"
#include "reference/router/transmission.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

Node& at_present(Node& node) {
  node.now = node.environment.clock.now();
  return node;
}

Interface& interface_of(Node& node, InterfaceId id) {
  const auto found = node.interfaces.find(id);
  if (found == node.interfaces.end()) throw std::invalid_argument("no interface " + std::to_string(id));
  return found->second;
}

bool has_forwarding_entry(const Destination& destination) {
  return destination.held() || destination.selected_route() != nullptr;
}

void repair_entry(Node& node, Destination& destination) {
  if (destination.held()) block(node, destination.key);
  for (Route& route : destination.routes) route.installed = false;
  reconsider(node, destination);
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

void validate(const Key& key) {
  validate(key.prefix);
  validate(key.source);
  if (key.source.family() != key.family()) {
    throw std::invalid_argument(to_string(key.prefix) + " and its source prefix differ in family");
  }
}

RouteStatus local_status(const Node& node, const Destination& destination) {
  return {.prefix = destination.key.prefix,
          .router_id = node.router_id,
          .seqno = node.seqno,
          .advertised_metric = destination.local_metric,
          .metric = destination.local_metric,
          .feasible = true,
          .selected = true,
          .source_prefix = destination.key.source_prefix()};
}

RouteStatus route_status(const Node& node, const Destination& destination, const Route& route) {
  return {.prefix = destination.key.prefix,
          .router_id = route.router_id,
          .seqno = route.seqno,
          .advertised_metric = route.advertised_metric,
          .metric = route.metric,
          .gateway = Gateway{route.neighbour->interface->id, route.next_hop},
          .feasible = is_feasible(node, destination, route),
          .selected = route.selected,
          .refused = route.refused,
          .source_prefix = destination.key.source_prefix()};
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

void Router::reconfigure(RouterConfig config) {
  validate(config);
  if (config.router_id.value_or(router_id()) != router_id()) {
    throw std::invalid_argument("the router-id of a running router cannot change");
  }
  change_router_config(at_present(*node_), std::move(config));
}

void Router::add_interface(InterfaceId id, const InterfaceConfig& config,
                           const InterfaceAddresses& addresses) {
  validate(config);
  validate(addresses, config.transport);
  remove_interface(id);
  Node& node = at_present(*node_);
  Interface& interface = node.interfaces[id] = {.id = id,
                                                .config = config,
                                                .addresses = addresses,
                                                .up_since = node.now,
                                                .hello_seqno = node.random_seqno()};
  // Neighbours may still hold routes from an earlier life of this interface.
  interface.outbox.retract_all = true;
  interface.hello_timer = interface.update_timer = node.soon(interface);
}

void Router::set_addresses(InterfaceId id, const InterfaceAddresses& addresses) {
  Interface& interface = interface_of(*node_, id);
  validate(addresses, interface.config.transport);
  if (address_in(interface.config.transport, addresses) != interface.source()) {
    return add_interface(id, InterfaceConfig(interface.config), addresses);
  }
  change_addresses(at_present(*node_), interface, addresses);
}

void Router::reconfigure_interface(InterfaceId id, const InterfaceConfig& config) {
  Interface& interface = interface_of(*node_, id);
  validate(config);
  if (config.transport != interface.config.transport) {
    return add_interface(id, config, InterfaceAddresses(interface.addresses));
  }
  if (config != interface.config) change_interface_config(at_present(*node_), interface, config);
}

void Router::remove_interface(InterfaceId id) {
  if (!node_->interfaces.contains(id)) return;
  flush_neighbours(at_present(*node_), node_->interfaces.at(id));
  node_->interfaces.erase(id);
}

void Router::shut_down_interface(InterfaceId id) {
  transmit_farewell(at_present(*node_), interface_of(*node_, id));
  remove_interface(id);
}

void Router::originate(const Prefix& prefix, Metric metric) {
  originate_from(prefix, Key::of(prefix).source, metric);
}

void Router::originate_from(const Prefix& prefix, const Prefix& source, Metric metric) {
  const Key key{prefix, source};
  validate(key);
  if (metric.finite() && !can_forward_by(*node_, key)) {
    throw std::invalid_argument("the router takes no source-specific routes such as " + to_string(prefix) +
                                " from " + to_string(source));
  }
  set_local_route(at_present(*node_), key, metric);
}

void Router::withdraw(const Prefix& prefix) { originate(prefix, infinity); }

void Router::withdraw_from(const Prefix& prefix, const Prefix& source) {
  originate_from(prefix, source, infinity);
}

bool Router::repair_forwarding(const Prefix& prefix) {
  return repair_forwarding_from(prefix, Key::of(prefix).source);
}

bool Router::repair_forwarding_from(const Prefix& prefix, const Prefix& source) {
  if (Destination* destination = node_->routes.find({prefix, source}))
    repair_entry(at_present(*node_), *destination);
  const Destination* repaired = node_->routes.find({prefix, source});
  return repaired != nullptr && has_forwarding_entry(*repaired);
}

void Router::repair_all_forwarding() {
  Node& node = at_present(*node_);
  for (Destination* destination : node.routes.all()) repair_entry(node, *destination);
}

void Router::receive(InterfaceId id, const Datagram& datagram, std::optional<Instant> arrival) {
  Node& node = at_present(*node_);
  const auto interface = node.interfaces.find(id);
  if (interface == node.interfaces.end()) return;
  receive_packet(node, interface->second, datagram,
                 node.environment.clock.timestamp(arrival.value_or(node.now)));
}

Instant Router::next_deadline() const {
  Instant deadline = std::min(node_->routes.next_timer(), node_->pending_requests.next_timer());
  if (!node_->repeats.empty()) deadline = std::min(deadline, node_->repeats.begin()->first);
  for (const auto& [id, interface] : node_->interfaces) {
    deadline =
        std::min({deadline, interface.hello_timer, interface.update_timer, transmission_deadline(interface)});
    for (const auto& [address, neighbour] : interface.neighbours) {
      deadline = std::min(deadline, neighbour.deadline());
    }
  }
  return deadline;
}

void Router::run_timers() {
  Node& node = at_present(*node_);
  for (auto& [id, interface] : node.interfaces) run_neighbour_timers(node, interface);
  run_route_timers(node);
  resend_requests(node);
  repeat_urgent_updates(node);
  for (auto& [id, interface] : node.interfaces) {
    if (interface.hello_timer <= node.now) send_periodic_hello(node, interface);
    if (interface.update_timer <= node.now) send_periodic_updates(node, interface);
    transmit(node, interface);
  }
}

void Router::shut_down() {
  Node& node = at_present(*node_);
  for (const auto& [id, interface] : node.interfaces) transmit_farewell(node, interface);
  for (const Destination* destination : node.routes.all()) {
    if (has_forwarding_entry(*destination)) remove_entry(node, destination->key);
  }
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
  for (const auto& [id, interface] : node_->interfaces) {
    for (const auto& [address, entry] : interface.neighbours) {
      table.push_back({id, address, entry.multicast_hellos.bits(), entry.unicast_hellos.bits(), entry.rxcost,
                       entry.txcost, entry.cost, entry.rtt.last_sample(), entry.rtt.smoothed(),
                       entry.rtt.samples()});
    }
  }
  return table;
}

std::vector<RouteStatus> Router::routes() const {
  std::vector<RouteStatus> table;
  for (const Destination* destination : node_->routes.all()) {
    if (destination->local()) table.push_back(local_status(*node_, *destination));
    for (const Route& route : destination->routes) table.push_back(route_status(*node_, *destination, route));
  }
  return table;
}

std::optional<RouteStatus> Router::selected_route(const Prefix& prefix) const {
  return selected_route_from(prefix, Key::of(prefix).source);
}

std::optional<RouteStatus> Router::selected_route_from(const Prefix& prefix, const Prefix& source) const {
  const Destination* destination = node_->routes.find({prefix, source});
  if (destination == nullptr) return std::nullopt;
  if (destination->local()) return local_status(*node_, *destination);
  const Route* route = destination->selected_route();
  if (route == nullptr) return std::nullopt;
  return route_status(*node_, *destination, *route);
}

}  // namespace babel
