#include "reference/router/neighbour_acquisition.hpp"

#include <utility>

#include "reference/router/hold_time.hpp"
#include "reference/router/link_cost.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_acquisition.hpp"

namespace babel {
namespace {

// How long an entry waits for its first Hello, in this node's Hello intervals.
constexpr int patience = 16;

bool was_heard(const Neighbour& neighbour) {
  return !neighbour.multicast_hellos.empty() || !neighbour.unicast_hellos.empty();
}

// Removes all that refers to the neighbour, but not the entry itself.
void detach(Node& node, Neighbour& neighbour) {
  neighbour.cost = infinity;
  flush_routes_via(node, neighbour);
  stop_awaiting(node, neighbour);
  neighbour.interface->outbox.ihus.erase(neighbour.address);
}

void send_unicast_hello(Node& node, Neighbour& neighbour) {
  neighbour.outbox.scheduled_hello = true;
  neighbour.outbox.send_by(node.now);
  neighbour.unicast_hello_timer = node.next_period(*neighbour.interface->config.unicast_hello_interval);
}

// Returns whether the entry is still worth keeping.
bool run_timers_of(Node& node, Neighbour& neighbour) {
  for (HelloHistory* history : {&neighbour.multicast_hellos, &neighbour.unicast_hellos}) {
    while (history->deadline() <= node.now) history->miss();
  }
  const bool awaits_first_hello = neighbour.discard_timer != never && neighbour.discard_timer > node.now;
  if (!was_heard(neighbour) && !awaits_first_hello) return false;

  if (neighbour.ihu_timer <= node.now) {
    neighbour.txcost = infinity;
    neighbour.ihu_timer = never;
  }
  if (neighbour.unicast_hello_timer <= node.now) send_unicast_hello(node, neighbour);
  recompute_cost(node, neighbour);
  return true;
}

}  // namespace

Neighbour* find_or_add_neighbour(Node& node, Interface& interface, const Address& address) {
  if (const auto known = interface.neighbours.find(address); known != interface.neighbours.end()) {
    return &known->second;
  }
  if (interface.neighbours.size() >= node.config.limits.neighbours) {
    ++node.counters.neighbours_dropped;
    return nullptr;
  }
  Neighbour& neighbour = interface.neighbours[address];
  neighbour.interface = &interface;
  neighbour.address = address;
  neighbour.outgoing_hello_seqno = node.random_seqno();
  neighbour.discard_timer = node.now + patience * interface.config.hello_interval;
  if (interface.config.unicast_hello_interval) neighbour.unicast_hello_timer = node.soon(interface);
  return &neighbour;
}

void flush_neighbours(Node& node, Interface& interface) {
  // All go down first, so that no route moves from one of them to the next.
  for (auto& [address, neighbour] : interface.neighbours) neighbour.cost = infinity;
  for (auto& [address, neighbour] : interface.neighbours) detach(node, neighbour);
  interface.neighbours.clear();
}

// Sections 3.4.1 and 3.4.2, with the rhythm of appendix B.
void send_periodic_hello(Node& node, Interface& interface) {
  interface.outbox.scheduled_hello = true;
  interface.outbox.send_by(node.now);
  interface.hello_timer = node.next_period(interface.config.hello_interval);

  interface.hellos_since_ihu = (interface.hellos_since_ihu + 1) % hellos_per_ihu;
  for (auto& [address, neighbour] : interface.neighbours) {
    if (interface.hellos_since_ihu == 0 || neighbour.multicast_hellos.lossy()) send_ihu(neighbour, node.now);
  }
}

// Section 3.4.1 and appendix A.1.
void handle_hello(Node& node, Neighbour& neighbour, const Hello& hello) {
  Interface& interface = *neighbour.interface;
  HelloHistory& history = hello.unicast ? neighbour.unicast_hellos : neighbour.multicast_hellos;
  if (history.signals_reboot(hello.seqno)) {
    // Only what was learnt is forgotten. Restarting the outgoing seqno would look like a reboot in turn.
    detach(node, neighbour);
    neighbour.multicast_hellos = neighbour.unicast_hellos = {};
    neighbour.rxcost = neighbour.txcost = infinity;
    neighbour.ihu_timer = never;
    neighbour.rtt = {};
  }
  if (!was_heard(neighbour)) {
    // Lets the newcomer fill its own history sooner.
    interface.outbox.extra_hello = true;
    interface.outbox.send_by(node.soon(interface));
  }
  history.receive(hello, node.now, interface.config.hello_interval);
  neighbour.discard_timer = never;
}

// Section 3.4.2.
void send_ihu(Neighbour& neighbour, Instant deadline) {
  if (!was_heard(neighbour)) return;
  Interface& interface = *neighbour.interface;
  Outbox& outbox = interface.config.unicast ? neighbour.outbox : interface.outbox;
  outbox.ihus.insert(neighbour.address);
  outbox.send_by(deadline);
}

void handle_ihu(Node& node, Neighbour& neighbour, const Ihu& ihu) {
  neighbour.txcost = ihu.rxcost;
  neighbour.ihu_timer = node.now + hold_time(ihu.interval.duration());
}

// Section 3.4.3.
void recompute_cost(Node& node, Neighbour& neighbour) {
  Interface& interface = *neighbour.interface;
  const Metric old_rxcost = std::exchange(neighbour.rxcost, compute_rxcost(neighbour, interface.config));
  if (neighbour.rxcost.finite() != old_rxcost.finite()) send_ihu(neighbour, node.soon(interface));

  const Metric old_cost = std::exchange(neighbour.cost, compute_cost(neighbour, interface.config));
  if (neighbour.cost == old_cost) return;
  for (Destination* destination : node.routes.via(neighbour)) reconsider(node, *destination);
  if (!old_cost.finite()) send_route_request(node, neighbour, std::nullopt);
}

void run_neighbour_timers(Node& node, Interface& interface) {
  for (auto entry = interface.neighbours.begin(); entry != interface.neighbours.end();) {
    Neighbour& neighbour = entry->second;
    if (neighbour.deadline() > node.now || run_timers_of(node, neighbour)) {
      ++entry;
    } else {
      detach(node, neighbour);
      entry = interface.neighbours.erase(entry);
    }
  }
}

}  // namespace babel
