#include "conformance/testbed/reference_speaker.hpp"

#include "reference/wire/decoder.hpp"

namespace babelspec::testbed {
namespace {

// Learnt routes become retractions and Seqno Requests padding. Both leave the parser state as it was.
Bytes as_from_stub(const Datagram& datagram, const std::vector<Prefix>& own) {
  constexpr std::size_t metric_offset = 10;
  Bytes packet(datagram.payload.begin(), datagram.payload.end());
  for (const Tlv& tlv : decode(datagram.payload, datagram.source)) {
    const auto* update = tlv.accepted<Update>();
    if (update != nullptr && update->prefix && std::ranges::count(own, *update->prefix) == 0) {
      store(packet, tlv.offset + metric_offset, std::uint16_t{0xffff});
    } else if (tlv.type == TlvType::seqno_request) {
      packet[tlv.offset] = static_cast<std::uint8_t>(TlvType::padn);
      std::ranges::fill(std::span(packet).subspan(tlv.offset + 2, tlv.bytes.size() - 2), 0);
    }
  }
  return packet;
}

}  // namespace

ReferenceSpeaker::ReferenceSpeaker(Network& network, Setup setup, ReferenceConfig config)
    : Speaker(network, std::move(setup)), random_(network.random().next()), config_(std::move(config)) {}

InterfaceConfig ReferenceSpeaker::config_for(const InterfaceSetup& interface) {
  InterfaceConfig config = config_.interface;
  if (interface.wireless) {
    const InterfaceConfig wireless = wireless_interface();
    config.link_sensing = wireless.link_sensing;
    config.split_horizon = wireless.split_horizon;
    config.urgent_copies = wireless.urgent_copies;
  }
  config.transport = setup().transport;
  config.hello_interval = setup().hello_interval.value_or(config.hello_interval);
  config.unicast |= interface.unicast;
  config.rtt.timestamps &= interface.timestamps;
  if (const auto& curve = setup().rtt) {
    config.rtt.rtt_min = curve->min;
    config.rtt.rtt_max = curve->max;
    config.rtt.max_rtt_penalty = Metric::saturating(curve->penalty);
  }
  return config;
}

InterfaceAddresses ReferenceSpeaker::addresses_of(const Port& port) {
  return {port.link_local, port.ipv4, Link::ipv4_plen, port.link->mtu};
}

void ReferenceSpeaker::start() {
  stop();
  RouterConfig config = config_.router;
  if (!config.router_id) config.router_id = setup().router_id();
  router_.emplace(config, Environment{*this, *this, *this, *this});
  for (const Port* port : ports()) {
    router_->add_interface(static_cast<InterfaceId>(port->index), config_for(setup().interfaces[port->index]),
                           addresses_of(*port));
  }
  for (const Prefix& prefix : setup().originated) router_->originate(prefix);
  network().reschedule(*this);
}

void ReferenceSpeaker::stop() {
  router_.reset();
  table_.clear();
}

Forwarding ReferenceSpeaker::forwarding(const Address& destination) {
  for (auto plen = static_cast<int>(8 * address_size(destination.family)); plen >= 0 && router_; --plen) {
    const Prefix prefix = Prefix::of(destination, plen);
    if (std::ranges::count(setup().originated, prefix) != 0) return {Forwarding::Action::local};
    const auto entry = table_.find(prefix);
    if (entry == table_.end()) continue;
    if (!entry->second) return {Forwarding::Action::blocked};
    return {Forwarding::Action::forwarded, ports()[entry->second->interface], entry->second->address};
  }
  return {};
}

void ReferenceSpeaker::receive(const Port& port, const Frame& frame) {
  if (router_ && frame.datagram.destination_port == babel_port) {
    router_->receive(static_cast<InterfaceId>(port.index), frame.datagram);
  }
}

Instant ReferenceSpeaker::deadline() const {
  return router_ ? clock().network(router_->next_deadline()) : never;
}

void ReferenceSpeaker::run() {
  if (router_) router_->run_timers();
}

Instant ReferenceSpeaker::now() { return clock().local(network().now()); }

void ReferenceSpeaker::send(InterfaceId interface, const Datagram& datagram) {
  if (!config_.stub) return network().send(*ports()[interface], datagram);
  const Bytes payload = as_from_stub(datagram, setup().originated);
  Datagram censored = datagram;
  censored.payload = payload;
  network().send(*ports()[interface], censored);
}

}  // namespace babelspec::testbed
