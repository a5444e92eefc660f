#include "reference/router/hold_time.hpp"

#include "reference/router/source_specific.hpp"

namespace babel {
namespace {

// Each Acknowledgment is matched against all of them. Holds beyond this many run their full time.
constexpr std::size_t max_acknowledged_holds = 1024;

bool is_covered(const Node& node, const Key& key) {
  return std::ranges::any_of(node.routes.find_shorter(key), [&](const Destination* shorter) {
    return node.selection(*shorter).reachable();
  });
}

}  // namespace

void start_hold_time(Node& node, Destination& destination) {
  block(node, destination.key);

  // By then every neighbour's route has expired, even if all retractions were lost.
  destination.hold_timer = node.now;
  for (const auto& [id, interface] : node.interfaces) {
    destination.hold_timer = std::max(destination.hold_timer, interface.routes_expire(node.now));
  }

  // Acknowledgments end the hold sooner, which is worth their traffic only if it hides a shorter prefix.
  if (node.awaited_acks.size() >= max_acknowledged_holds || !is_covered(node, destination.key)) return;
  for (auto& [id, interface] : node.interfaces) {
    for (auto& [address, neighbour] : interface.neighbours) {
      if (!neighbour.cost.finite()) continue;
      node.awaited_acks[destination.key][&neighbour] = std::nullopt;
      neighbour.outbox.retractions_to_acknowledge.insert(destination.key);
      neighbour.outbox.send_by(node.urgently(interface));
    }
  }
}

void end_hold_time(Node& node, Destination& destination) {
  destination.hold_timer = never;
  node.awaited_acks.erase(destination.key);
}

void handle_ack(Node& node, const Neighbour& neighbour, const Ack& ack) {
  for (auto& [key, awaited] : node.awaited_acks) {
    const auto entry = awaited.find(&neighbour);
    if (entry == awaited.end() || entry->second != ack.opaque) continue;
    awaited.erase(entry);
    if (!awaited.empty()) continue;
    Destination& destination = *node.routes.find(key);
    destination.hold_timer = node.now;
    node.routes.wake_by(destination, node.now);
  }
}

void stop_awaiting(Node& node, const Neighbour& neighbour) {
  std::erase_if(node.awaited_acks, [&](const auto& entry) { return entry.second.contains(&neighbour); });
}

}  // namespace babel
