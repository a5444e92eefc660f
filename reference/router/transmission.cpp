#include "reference/router/transmission.hpp"

#include "reference/router/lookahead.hpp"
#include "reference/wire/encoder.hpp"

namespace babel {
namespace {

constexpr Interval ack_interval{100};
constexpr std::size_t largest_retraction = 28;
constexpr std::size_t ack_request_size = 8;

Encoder encoder_for(const Interface& interface) {
  return {interface.source(), max_packet_size(interface.config.transport, interface.addresses.mtu)};
}

void send_packet(Node& node, const Interface& interface, const Address& destination, Encoder& encoder) {
  Clock& clock = node.environment.clock;
  encoder.stamp(clock.timestamp(clock.now()));  // As late as can be (RFC 9616 section 3.4).
  node.environment.transport.send(
      interface.id, {.source = interface.source(), .destination = destination, .payload = encoder.packet()});
  ++node.counters.packets_sent;
}

Update retraction_of(const Node& node, const Interface& interface, const std::optional<Prefix>& prefix) {
  return {.interval = Interval::of(interface.update_interval()),
          .seqno = node.seqno,
          .metric = infinity,
          .prefix = prefix};
}

// Appendix B. However rare updates are, a feasibility distance has to outlast the routes that they create.
Duration source_gc_time(const Node& node, const Interface& interface) {
  return node.config.source_gc_time.value_or(
      std::max<Duration>(std::chrono::minutes(3), hold_time(interface.update_interval())));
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
        encoder_(encoder_for(interface)) {}

  void send() {
    add_hello();
    if (std::exchange(outbox_.retract_all, false))
      encoder_.add(retraction_of(node_, interface_, std::nullopt));
    if (add_ihus() && add_acks() && add_requests() && add_retractions_to_acknowledge() && add_updates() &&
        add_announcements()) {
      add_dump();
    }

    // What is left queues behind the other outboxes that are due.
    outbox_.deadline = outbox_.empty() ? never : node_.now;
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
             return interface_.neighbours.find(address)->rtt.recorded().has_value();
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
      const Neighbour& neighbour = *interface_.neighbours.find(address);
      return encoder_.add(Ihu{.rxcost = neighbour.rxcost,
                              .interval = Interval::of(interface_.ihu_interval()),
                              .address = address,
                              .echo = neighbour.rtt.recorded()});
    });
  }

  bool add_acks() {
    return drain(outbox_.acks, [&](const Ack& ack) { return encoder_.add(ack); });
  }

  bool add_requests() {
    return drain(outbox_.requests, [&](const Outbox::Request& request) {
      return std::visit([&](const auto& tlv) { return encoder_.add(tlv); }, request);
    });
  }

  // Section 3.5.4. One Acknowledgment Request covers all the retractions of its packet.
  bool add_retractions_to_acknowledge() {
    bool added = false;
    const bool done = drain(outbox_.retractions_to_acknowledge, [&](const Prefix& prefix) {
      const auto awaited = node_.awaited_acks.find(prefix);
      if (awaited == node_.awaited_acks.end() || !awaited->second.contains(neighbour_)) return true;
      if (encoder_.room() < largest_retraction + ack_request_size) return false;
      awaited->second[neighbour_] = neighbour_->next_opaque;
      added = true;
      return encoder_.add(retraction_of(node_, interface_, prefix));
    });
    if (added) encoder_.add(AckRequest{neighbour_->next_opaque++, ack_interval});
    return done;
  }

  bool add_updates() {
    const auto prefix_of = [](const auto& entry) -> const Prefix& { return entry.first; };
    for (const Destination* guess : lookahead_.guess(outbox_.updates, prefix_of)) {
      if (guess != nullptr) Lookahead::prefetch_sources(*guess);
    }
    return drain(outbox_.updates, [&](const auto& entry) {
      const auto& [prefix, reason] = entry;
      Destination* destination = node_.routes.find(prefix);
      if (!add_update(prefix, destination, reason)) return false;
      if (destination != nullptr) outbox_.announcements.erase(destination->slot);
      return true;
    });
  }

  bool add_announcements() {
    while (!outbox_.announcements.empty()) {
      const auto slots = outbox_.announcements.next<Lookahead::batch_size>();
      for (const std::size_t slot : slots) Lookahead::prefetch_destination(node_.routes.slot(slot));
      for (const std::size_t slot : slots) Lookahead::prefetch_sources(node_.routes.slot(slot));
      for (const std::size_t slot : slots) {
        if (!announce(node_.routes.slot(slot))) return false;
        outbox_.announcements.served(slot);
      }
    }
    return true;
  }

  [[gnu::flatten]] void add_dump() {
    if (!outbox_.dump) return;
    const auto visible = [&](const Destination& destination) {
      return !interface_.hides(destination.choice);
    };
    for (std::size_t& next = *outbox_.dump; next < node_.routes.slots(); next += Lookahead::batch_size) {
      for (Destination* destination : lookahead_.sift(next, visible)) {
        if (announce(*destination)) continue;
        next = destination->slot;
        return;
      }
    }
    outbox_.dump.reset();
    if (std::exchange(outbox_.dump_again, false)) outbox_.add_dump();
  }

  bool announce(Destination& destination) {
    // A retraction is repeated for as long as a neighbour might still use the route.
    if (!destination.choice.reachable() && !destination.held()) return true;
    return add_update(destination.prefix, &destination, UpdateReason::announcement);
  }

  // Section 3.7.
  bool add_update(const Prefix& prefix, Destination* destination, UpdateReason reason) {
    const auto retract = [&] { return encoder_.add(retraction_of(node_, interface_, prefix)); };
    if (destination == nullptr || !destination->choice.reachable()) return retract();

    Choice& choice = destination->choice;
    const bool split_horizon = reason != UpdateReason::reply && interface_.hides(choice);
    const std::optional<Address>& next_hop = address_in(prefix.family(), interface_.addresses);
    if (split_horizon || !next_hop) return reason == UpdateReason::announcement || retract();

    if (!choice.learnt) choice.seqno = node_.seqno;
    update_.prefix.emplace(prefix);
    update_.next_hop.emplace(*next_hop);
    update_.router_id.emplace(choice.router_id);
    update_.seqno = choice.seqno;
    update_.metric = choice.metric;
    if (!encoder_.add(update_)) return false;
    node_.routes.maintain_feasibility_distance(*destination, gc_time_);
    return true;
  }

  Node& node_;
  Interface& interface_;
  Neighbour* neighbour_;
  Outbox& outbox_;
  Encoder encoder_;
  Lookahead lookahead_{node_.routes};
  Update update_ = retraction_of(node_, interface_, std::nullopt);  // Filled in anew for each route.
  const Instant gc_time_ = node_.now + source_gc_time(node_, interface_);
};

}  // namespace

bool admit_reply(Node& node, const Neighbour& neighbour) {
  const Outbox& outbox = neighbour.outbox;
  if (outbox.requests.size() < node.config.limits.queued_replies &&
      outbox.updates.size() < node.config.limits.queued_replies + node.routes.slots()) {
    return true;
  }
  ++node.counters.replies_dropped;
  return false;
}

Instant transmission_deadline(const Interface& interface) {
  Instant deadline = interface.outbox.deadline;
  for (const Neighbour& neighbour : interface.neighbours) {
    deadline = std::min(deadline, neighbour.outbox.deadline);
  }
  return std::max(deadline, interface.next_packet_allowed);
}

void transmit(Node& node, Interface& interface) {
  while (transmission_deadline(interface) <= node.now) {
    Neighbour* first = nullptr;
    Instant earliest = interface.outbox.deadline;
    for (Neighbour& neighbour : interface.neighbours) {
      if (neighbour.outbox.deadline >= earliest) continue;
      first = &neighbour;
      earliest = neighbour.outbox.deadline;
    }
    PacketBuilder(node, interface, first).send();
  }
}

void transmit_farewell(Node& node, const Interface& interface) {
  Encoder encoder = encoder_for(interface);
  encoder.add(retraction_of(node, interface, std::nullopt));
  for (int copy = 0; copy < interface.config.urgent_copies; ++copy) {
    send_packet(node, interface, multicast_group(interface.config.transport), encoder);
  }
}

}  // namespace babel
