#include "conformance/testbed/reference_speaker.hpp"

#include <utility>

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
  InterfaceAddresses addresses{port.link_local, port.ipv4, port.link->plen(Family::ipv4), port.link->mtu};
  if (const auto peer = port.link->peer(Family::ipv4)) addresses.ipv4_peer = Prefix::of(*peer, 32);
  if (!port.has_ipv4) addresses.ipv4.reset();
  return addresses;
}

void ReferenceSpeaker::start() {
  stop();
  boot();
}

void ReferenceSpeaker::boot() {
  RouterConfig config = config_.router;
  if (!config.router_id) config.router_id = setup().router_id();
  if (saved_seqno_) config.seqno = *std::exchange(saved_seqno_, std::nullopt);
  table_.clear();
  router_.emplace(config, Environment{*this, *this, *this, *this});
  in_use_.assign(ports().size(), false);
  announced_.clear();
  for (const Port* port : ports()) use(*port);
  announce();
}

void ReferenceSpeaker::stop() {
  router_.reset();
  table_.clear();
  saved_seqno_.reset();
}

void ReferenceSpeaker::use(const Port& port) {
  if (!router_) return;
  const auto id = static_cast<InterfaceId>(port.index);
  const bool usable = port.state == PortState::up;
  if (usable && in_use_[id]) {
    router_->set_addresses(id, addresses_of(port));
  } else if (usable) {
    router_->add_interface(id, config_for(setup().interfaces[id]), addresses_of(port));
  } else if (in_use_[id]) {
    router_->remove_interface(id);
  }
  in_use_[id] = usable;
  network().reschedule(*this);
}

void ReferenceSpeaker::announce() {
  if (!router_) return;
  const std::vector<Prefix> before = std::exchange(announced_, setup().announced());
  for (const Prefix& prefix : before) {
    if (std::ranges::count(announced_, prefix) == 0) router_->withdraw(prefix);
  }
  for (const Prefix& prefix : announced_) {
    if (std::ranges::count(before, prefix) == 0) router_->originate(prefix);
  }
  network().reschedule(*this);
}

void ReferenceSpeaker::reload() {
  for (InterfaceId id = 0; router_ && id < in_use_.size(); ++id) {
    if (in_use_[id]) router_->reconfigure_interface(id, config_for(setup().interfaces[id]));
  }
  announce();
}

void ReferenceSpeaker::terminate() {
  if (!router_) return;
  router_->shut_down();
  saved_seqno_ = router_->seqno();
  router_.reset();
}

Forwarding ReferenceSpeaker::forwarding(const Address& destination) {
  for (auto plen = static_cast<int>(8 * address_size(destination.family)); plen >= 0 && router_; --plen) {
    const Prefix prefix = Prefix::of(destination, plen);
    if (std::ranges::count(announced_, prefix) != 0) return {Forwarding::Action::local};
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
  if (ports()[interface]->state != PortState::up) return;
  if (!config_.stub) return network().send(*ports()[interface], datagram);
  const Bytes payload = as_from_stub(datagram, announced_);
  Datagram censored = datagram;
  censored.payload = payload;
  network().send(*ports()[interface], censored);
}

}  // namespace babelspec::testbed
