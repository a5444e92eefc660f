#include "reference/router/transmission.hpp"

#include <utility>

#include "reference/router/source_specific.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

constexpr Interval ack_interval{100};
constexpr std::size_t largest_retraction =
    12 + 20 + 28 + 19;  // With a Router-Id, a Next Hop and a Source Prefix.
constexpr std::size_t ack_request_size = 8;
constexpr std::size_t max_overhead = 384;  // The smallest packet still holds any one TLV.

// With room for the PC and the MACs (RFC 8967 section 4.2).
Encoder encoder_for(const Node& node, const Interface& interface) {
  const std::size_t overhead = std::min(node.environment.transport.overhead(interface.id), max_overhead);
  return {interface.source(),
          max_packet_size(interface.config.transport, interface.addresses.mtu) - overhead};
}

void send_packet(Node& node, const Interface& interface, const Address& destination, Encoder& encoder) {
  Clock& clock = node.environment.clock;
  encoder.stamp(clock.timestamp(clock.now()));  // As late as can be (RFC 9616 section 3.4).
  node.environment.transport.send(
      interface.id, {.source = interface.source(), .destination = destination, .payload = encoder.packet()});
  ++node.counters.packets_sent;
}

// Moves as much of one outbox as fits into one packet, most pressing first.
class PacketBuilder {
 public:
  // `neighbour` is null for the multicast group.
  PacketBuilder(Node& node, Interface& interface, Neighbour* neighbour)
      : node_(node),
        interface_(interface),
        neighbour_(neighbour),
        outbox_(neighbour != nullptr ? neighbour->outbox : interface.outbox),
        encoder_(encoder_for(node, interface)) {}

  void send() {
    add_hello();
    if (std::exchange(outbox_.retract_all, false))
      write_retraction(node_, interface_, std::nullopt, encoder_);
    const bool done = add_ihus() && add_all(outbox_.acks) && add_all(outbox_.seqno_requests) &&
                      add_retractions_to_acknowledge() && add_updates() && add_route_requests() &&
                      add_announcements() && add_dump();

    // What is left queues behind the other outboxes that are due.
    outbox_.deadline = done ? never : node_.now;
    if (encoder_.empty()) return;
    send_packet(node_, interface_,
                neighbour_ != nullptr ? neighbour_->address : multicast_group(interface_.config.transport),
                encoder_);
    interface_.next_packet_allowed = node_.now + node_.config.pacing;
  }

 private:
  // A timestamped IHU is of no use without a Hello in the same packet.
  bool needs_hello() const {
    return outbox_.scheduled_hello || outbox_.extra_hello ||
           std::ranges::any_of(outbox_.ihus, [&](const Address& address) {
             return interface_.neighbours.at(address).rtt.recorded().has_value();
           });
  }

  void add_hello() {
    if (!needs_hello()) return;
    const InterfaceConfig& config = interface_.config;
    Hello hello{.unicast = neighbour_ != nullptr};
    Seqno& counter = hello.unicast ? neighbour_->outgoing_hello_seqno : interface_.hello_seqno;
    hello.seqno = std::exchange(counter, counter + 1);
    if (outbox_.scheduled_hello || !config.unscheduled_hellos) {
      hello.interval = Interval::of(hello.unicast ? config.unicast_hello_interval.value_or(Duration{})
                                                  : config.hello_interval);
    }
    if (config.rtt.timestamps) hello.timestamp = Timestamp{};
    encoder_.add(hello);
    outbox_.scheduled_hello = outbox_.extra_hello = false;
  }

  // Each of the following returns whether all of its kind fitted.

  template <typename Queue, typename Add>
  static bool drain(Queue& queue, Add add) {
    while (!queue.empty() && add(*queue.begin())) queue.erase(queue.begin());
    return queue.empty();
  }

  bool add_ihus() {
    return drain(outbox_.ihus, [&](const Address& address) {
      const Neighbour& neighbour = interface_.neighbours.at(address);
      return encoder_.add(Ihu{.rxcost = neighbour.rxcost,
                              .interval = Interval::of(interface_.ihu_interval()),
                              .address = address,
                              .echo = neighbour.rtt.recorded()});
    });
  }

  template <typename Tlv>
  bool add_all(std::deque<Tlv>& tlvs) {
    return drain(tlvs, [&](const auto& tlv) { return encoder_.add(tlv); });
  }

  // Section 3.5.4. One Acknowledgment Request covers all the retractions of its packet.
  bool add_retractions_to_acknowledge() {
    bool added = false;
    const bool done = drain(outbox_.retractions_to_acknowledge, [&](const Key& key) {
      const auto awaited = node_.awaited_acks.find(key);
      if (awaited == node_.awaited_acks.end() || !awaited->second.contains(neighbour_)) return true;
      if (encoder_.room() < largest_retraction + ack_request_size) return false;
      awaited->second[neighbour_] = neighbour_->next_opaque;
      added = true;
      return write_retraction(node_, interface_, key, encoder_);
    });
    if (added) encoder_.add(AckRequest{neighbour_->next_opaque++, ack_interval});
    return done;
  }

  bool add_updates() {
    return drain(outbox_.updates, [&](const auto& entry) {
      const auto& [key, reason] = entry;
      outbox_.announcements.erase(key);
      return write_update(node_, interface_, key, node_.routes.find(key), reason, encoder_);
    });
  }

  bool add_route_requests() {
    return drain(outbox_.route_requests,
                 [&](const std::optional<Key>& key) { return encoder_.add(about(key, RouteRequest{})); });
  }

  bool add_announcements() {
    auto& queue = outbox_.announcements;
    for (auto next = queue.lower_bound(outbox_.next_announcement); !queue.empty(); next = queue.erase(next)) {
      if (next == queue.end()) next = queue.begin();
      outbox_.next_announcement = *next;
      if (!announce(*next, node_.routes.find(*next))) return false;
    }
    return true;
  }

  bool add_dump() {
    if (!outbox_.dump) return true;
    outbox_.dump = node_.routes.walk(
        *outbox_.dump, [&](Destination& destination) { return announce(destination.key, &destination); });
    if (!outbox_.dump && std::exchange(outbox_.dump_again, false)) outbox_.add_dump();
    return !outbox_.dump;
  }

  bool announce(const Key& key, Destination* destination) {
    return write_update(node_, interface_, key, destination, UpdateReason::announcement, encoder_);
  }

  Node& node_;
  Interface& interface_;
  Neighbour* neighbour_;
  Outbox& outbox_;
  Encoder encoder_;
};

}  // namespace

Instant transmission_deadline(const Interface& interface) {
  Instant deadline = interface.outbox.deadline;
  for (const auto& [address, neighbour] : interface.neighbours) {
    deadline = std::min(deadline, neighbour.outbox.deadline);
  }
  return std::max(deadline, interface.next_packet_allowed);
}

void transmit(Node& node, Interface& interface) {
  while (transmission_deadline(interface) <= node.now) {
    Neighbour* first = nullptr;
    Instant earliest = interface.outbox.deadline;
    for (auto& [address, neighbour] : interface.neighbours) {
      if (neighbour.outbox.deadline >= earliest) continue;
      first = &neighbour;
      earliest = neighbour.outbox.deadline;
    }
    PacketBuilder(node, interface, first).send();
  }
}

void transmit_farewell(Node& node, const Interface& interface) {
  Encoder encoder = encoder_for(node, interface);
  write_retraction(node, interface, std::nullopt, encoder);
  for (int copy = 0; copy < interface.config.urgent_copies; ++copy) {
    send_packet(node, interface, multicast_group(interface.config.transport), encoder);
  }
}

}  // namespace babel
