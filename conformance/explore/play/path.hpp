#pragma once

#include "conformance/script/scripted_neighbour.hpp"

namespace babelspec::explore {

// The network between one neighbour and the target. It delays, loses and repeats packets before they reach
// the testbed's link, so a capture shows them as the target saw them.
class Path {
 public:
  Path(Network& network, script::ScriptedNeighbour& end, const Port& target)
      : network_(network), end_(end), target_(target) {}

  Duration rtt{};
  bool cut = false;
  std::int64_t to_lose = 0;  // Of the neighbour's next packets.
  std::int64_t to_miss = 0;  // Of the target's.
  Duration hold{};           // These two befall the neighbour's next packet.
  std::optional<Duration> repeat;

  void send(const script::RawPacket& packet) {
    // A copy, or a packet that is overtaken, keeps the PC that it left with.
    if (!end_.signer.keys.empty() && !packet.as_is) return send(end_.sign(packet));
    if (loses(to_lose)) return;
    const Duration delay = rtt - rtt / 2 + std::exchange(hold, 0s);
    deliver(packet, delay);
    if (const auto later = std::exchange(repeat, std::nullopt)) deliver(packet, delay + *later);
  }

  void receive(const std::function<void()>& hear) {
    if (!loses(to_miss)) rtt == 0s ? hear() : network_.at(network_.now() + rtt / 2, hear);
  }

 private:
  bool loses(std::int64_t& count) const {
    if (cut || count == 0) return cut;
    --count;
    return true;
  }

  void deliver(const script::RawPacket& packet, Duration delay) {
    if (delay > 0s) return network_.at(network_.now() + delay, [this, packet] { deliver(packet, 0s); });
    if (target_.state == PortState::up) end_.transmit(packet);
  }

  Network& network_;
  script::ScriptedNeighbour& end_;
  const Port& target_;
};

}  // namespace babelspec::explore
