#include "reference/router/updates.hpp"

#include <cstdlib>
#include <utility>

#include "reference/router/feasibility.hpp"
#include "reference/router/source_specific.hpp"
#include "reference/router/v4_via_v6.hpp"

namespace babel {
namespace {

// Half the cost of a wired hop. A smaller change waits for the periodic update.
constexpr int significant_change = 48;

void for_each_audience(Interface& interface, const auto& visit) {
  if (!interface.config.unicast) return visit(interface.outbox);
  for (auto& [address, neighbour] : interface.neighbours) visit(neighbour.outbox);
}

void send_urgent_copy(Node& node, const Key& key, int copy) {
  bool more = false;
  for (auto& [id, interface] : node.interfaces) {
    if (copy > interface.config.urgent_copies) continue;
    send_update(interface, key, UpdateReason::correction, node.urgently(interface));
    more |= copy < interface.config.urgent_copies;
  }
  if (more) node.repeats.emplace(node.now + node.config.urgent_timeout, Repeat{key, copy + 1});
}

}  // namespace

// Section 4.6.9 uses neither the router-id nor the next hop of a retraction. But FRR 8.4 drops one that lacks
// either, and looks the route up by its next hop.
bool write_retraction(const Node& node, const Interface& interface, const std::optional<Key>& key,
                      Encoder& packet) {
  Update retraction{
      .interval = Interval::of(interface.update_interval()), .seqno = node.seqno, .metric = infinity};
  if (key) {
    const std::optional<Address>& next_hop = next_hop_on(node, interface, key->family());
    retraction.router_id = node.router_id;
    retraction.next_hop = next_hop ? next_hop : interface.lost_address;
  }
  return packet.add_in_full(about(key, retraction));
}

// Section 3.7.
bool write_update(Node& node, Interface& interface, const Key& key, Destination* destination,
                  UpdateReason reason, Encoder& packet) {
  const Selection selection = destination != nullptr ? node.selection(*destination) : Selection{};
  const bool hidden = selection.hidden_on(interface);
  const std::optional<Address>& next_hop = next_hop_on(node, interface, key.family());
  if (!selection.reachable() || !next_hop || (hidden && reason != UpdateReason::reply)) {
    // A retraction is repeated for as long as a neighbour might still use the route.
    const bool held = destination != nullptr && destination->held();
    return (reason == UpdateReason::announcement && !held) || write_retraction(node, interface, key, packet);
  }

  const Update update{.interval = Interval::of(interface.update_interval()),
                      .seqno = selection.seqno,
                      .metric = selection.metric,
                      .router_id = selection.router_id,
                      .next_hop = next_hop};
  if (!packet.add(about(key, update))) return false;
  maintain_feasibility_distance(node, *destination, selection, interface);
  if (hidden) interface.replied_across_horizon.insert(key);
  return true;
}

void send_update(Interface& interface, const Key& key, UpdateReason reason, Instant deadline) {
  for_each_audience(interface, [&](Outbox& outbox) {
    outbox.add_update(key, reason);
    outbox.send_by(deadline);
  });
}

// Section 3.7.1.
void send_periodic_updates(Node& node, Interface& interface) {
  // Each reply promised another update within its Interval (section 4.6.9), and the dump would have none.
  for (const Key& key : std::exchange(interface.replied_across_horizon, {})) {
    send_update(interface, key, UpdateReason::correction, node.now);
  }
  for_each_audience(interface, [&](Outbox& outbox) {
    outbox.add_dump();
    outbox.send_by(node.now);
  });
  interface.update_timer = node.next_period(interface.update_interval());
  interface.next_dump_allowed = node.now + interface.config.hello_interval * 2 / 5;
}

// Section 3.7.2.
void send_triggered_updates(Node& node, Destination& destination, const Selection& before,
                            const Selection& after) {
  // A change of router-id, and a retraction, are urgent and are repeated.
  if (before.reachable() && (!after.reachable() || after.router_id != before.router_id)) {
    destination.announced_metric = after.metric;
    return send_urgent_copy(node, destination.key, 1);
  }
  if (!after.reachable()) return;

  // A new route, or a significant change of metric, is sent once.
  const bool is_new = !before.reachable();
  const bool significant =
      is_new || std::abs(after.metric.value - destination.announced_metric.value) >= significant_change;
  if (significant) destination.announced_metric = after.metric;
  if (!significant && after.learnt_on == before.learnt_on) return;

  // Seen from one link, a route also comes or goes when it crosses the horizon.
  for (auto& [id, interface] : node.interfaces) {
    const bool was_visible = before.reachable() && !before.hidden_on(interface);
    if (after.hidden_on(interface)) {
      if (was_visible)
        send_update(interface, destination.key, UpdateReason::correction, node.soon(interface));
    } else if (significant || !was_visible) {
      send_update(interface, destination.key, UpdateReason::announcement,
                  is_new ? node.urgently(interface) : node.soon(interface));
    }
  }
}

void repeat_urgent_updates(Node& node) {
  while (!node.repeats.empty() && node.repeats.begin()->first <= node.now) {
    const Repeat repeat = node.repeats.begin()->second;
    node.repeats.erase(node.repeats.begin());
    send_urgent_copy(node, repeat.key, repeat.copy);
  }
}

}  // namespace babel
