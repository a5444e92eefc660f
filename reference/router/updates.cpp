#include "reference/router/updates.hpp"

#include <cstdlib>

namespace babel {
namespace {

// Half the cost of a wired hop. A smaller change waits for the periodic update.
constexpr int significant_change = 48;

template <typename Visitor>
void for_each_audience(Interface& interface, Visitor visit) {
  if (!interface.config.unicast) return visit(interface.outbox);
  for (Neighbour& neighbour : interface.neighbours) visit(neighbour.outbox);
}

void announce(Interface& interface, const Destination& destination, Instant deadline) {
  for_each_audience(interface, [&](Outbox& outbox) {
    outbox.announcements.insert(destination.slot);
    outbox.send_by(deadline);
  });
}

void send_urgent_copy(Node& node, const Prefix& prefix, int copy) {
  bool more = false;
  for (Interface& interface : node.interfaces) {
    if (copy > interface.config.urgent_copies) continue;
    send_update(interface, prefix, UpdateReason::correction, node.urgently(interface));
    more |= copy < interface.config.urgent_copies;
  }
  if (more) node.repeats.push_back({node.now + node.config.urgent_timeout, prefix, copy + 1});
}

}  // namespace

void send_update(Interface& interface, const Prefix& prefix, UpdateReason reason, Instant deadline) {
  for_each_audience(interface, [&](Outbox& outbox) {
    outbox.add_update(prefix, reason);
    outbox.send_by(deadline);
  });
}

void send_periodic_updates(Node& node, Interface& interface) {
  for_each_audience(interface, [&](Outbox& outbox) {
    outbox.add_dump();
    outbox.send_by(node.now);
  });
  interface.update_timer = node.next_period(interface.update_interval());
  interface.next_dump_allowed = node.now + interface.config.hello_interval * 2 / 5;
}

void hasten_dump(Node& node, Interface& interface) {
  interface.update_timer =
      std::min(interface.update_timer, std::max(node.soon(interface), interface.next_dump_allowed));
}

void send_triggered_updates(Node& node, Destination& destination, const Choice& previous) {
  const Choice& choice = destination.choice;
  if (previous.reachable() && (!choice.reachable() || choice.router_id != previous.router_id)) {
    destination.announced_metric = choice.metric;
    return send_urgent_copy(node, destination.prefix, 1);
  }
  if (!choice.reachable()) return;

  const bool is_new = !previous.reachable();
  const bool significant =
      is_new || std::abs(choice.metric.value - destination.announced_metric.value) >= significant_change;
  if (!significant && choice.learnt == previous.learnt && choice.interface == previous.interface) return;
  if (significant) destination.announced_metric = choice.metric;

  for (Interface& interface : node.interfaces) {
    const bool was_hidden = interface.hides(previous);
    const bool is_hidden = interface.hides(choice);
    // Seen from this link, a route that crosses the horizon appears or disappears.
    if (is_hidden ? is_new || was_hidden : !significant && !was_hidden) continue;
    const Instant deadline = is_new ? node.urgently(interface) : node.soon(interface);
    if (is_hidden) {
      send_update(interface, destination.prefix, UpdateReason::correction, deadline);
    } else {
      announce(interface, destination, deadline);
    }
  }
}

void repeat_urgent_updates(Node& node) {
  while (!node.repeats.empty() && node.repeats.front().time <= node.now) {
    const Repeat repeat = node.repeats.front();
    node.repeats.pop_front();
    send_urgent_copy(node, repeat.prefix, repeat.copy);
  }
}

}  // namespace babel
