#include "conformance/testbed/reference_speaker.hpp"

#include <utility>

#include "reference/wire/decoder.hpp"

namespace babelspec::testbed {
namespace {

// Learnt routes become retractions and Seqno Requests padding. Both leave the parser state as it was.
Bytes as_from_stub(const Datagram& datagram, const std::vector<Prefix>& own,
                   const std::vector<SpecificPrefix>& own_specific) {
  constexpr std::size_t metric_offset = 10;
  Bytes packet(datagram.payload.begin(), datagram.payload.end());
  const auto is_own = [&](const Update& update) {
    if (!update.source_prefix) return std::ranges::count(own, *update.prefix) != 0;
    return std::ranges::count(own_specific, SpecificPrefix{*update.prefix, *update.source_prefix}) != 0;
  };
  for (const Tlv& tlv : decode(datagram.payload, datagram.source, all_extensions)) {
    const auto* update = tlv.accepted<Update>();
    if (update != nullptr && update->prefix && !is_own(*update)) {
      store(packet, tlv.offset + metric_offset, std::uint16_t{0xffff});
    } else if (tlv.type == TlvType::seqno_request) {
      packet[tlv.offset] = static_cast<std::uint8_t>(TlvType::padn);
      std::ranges::fill(std::span(packet).subspan(tlv.offset + 2, tlv.bytes.size() - 2), 0);
    }
  }
  return packet;
}

// Calls `withdraw` and `originate` for what sets `wanted` apart from `announced`.
template <typename T>
void follow_changes(std::vector<T>& announced, std::vector<T> wanted, const auto& withdraw,
                    const auto& originate) {
  const std::vector<T> before = std::exchange(announced, std::move(wanted));
  for (const T& each : before) {
    if (std::ranges::count(announced, each) == 0) withdraw(each);
  }
  for (const T& each : announced) {
    if (std::ranges::count(before, each) == 0) originate(each);
  }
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

MacConfig ReferenceSpeaker::mac_config_for(const InterfaceSetup& interface) {
  MacConfig config = config_.mac;
  for (const KeySetup& key : interface.keys) {
    const bool blake2s = key.algorithm == KeySetup::Algorithm::blake2s;
    config.keys.emplace_back(blake2s ? MacAlgorithm::blake2s128 : MacAlgorithm::hmac_sha256, key.secret);
  }
  config.verify &= !interface.sign_only;
  return config;
}

RouterConfig ReferenceSpeaker::router_config() {
  RouterConfig config = config_.router;
  if (!config.router_id) config.router_id = setup().router_id();
  config.source_specific |= setup().source_specific || !setup().originated_specific.empty();
  config.v4_via_v6 |= setup().v4_via_v6;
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
  RouterConfig config = router_config();
  if (saved_seqno_) config.seqno = *std::exchange(saved_seqno_, std::nullopt);
  table_.clear();
  specific_table_.clear();
  authenticator_.emplace(static_cast<Clock&>(*this), mac_seams_, mac_seams_);
  router_.emplace(config, Environment{*this, *this, *this, *this});
  in_use_.assign(ports().size(), false);
  announced_.clear();
  announced_specific_.clear();
  for (const Port* port : ports()) use(*port);
  announce();
}

void ReferenceSpeaker::stop() {
  router_.reset();
  table_.clear();
  specific_table_.clear();
  saved_seqno_.reset();
}

void ReferenceSpeaker::use(const Port& port) {
  if (!router_) return;
  const auto id = static_cast<InterfaceId>(port.index);
  const bool usable = port.state == PortState::up;
  if (usable && in_use_[id]) {
    router_->set_addresses(id, addresses_of(port));
  } else if (usable) {
    authenticator_->configure(id, mac_config_for(setup().interfaces[id]));
    router_->add_interface(id, config_for(setup().interfaces[id]), addresses_of(port));
  } else if (in_use_[id]) {
    router_->remove_interface(id);
    authenticator_->configure(id, {});
  }
  in_use_[id] = usable;
  network().reschedule(*this);
}

void ReferenceSpeaker::announce() {
  if (!router_) return;
  follow_changes(
      announced_, setup().announced(), [&](const Prefix& prefix) { router_->withdraw(prefix); },
      [&](const Prefix& prefix) { router_->originate(prefix); });
  follow_changes(
      announced_specific_, setup().originated_specific,
      [&](const SpecificPrefix& pair) { router_->withdraw_from(pair.destination, pair.source); },
      [&](const SpecificPrefix& pair) { router_->originate_from(pair.destination, pair.source); });
  network().reschedule(*this);
}

void ReferenceSpeaker::reload() {
  if (!router_) return;
  RouterConfig config = router_config();
  config.router_id.reset();
  router_->reconfigure(config);
  for (InterfaceId id = 0; id < in_use_.size(); ++id) {
    if (!in_use_[id]) continue;
    authenticator_->configure(id, mac_config_for(setup().interfaces[id]));
    router_->reconfigure_interface(id, config_for(setup().interfaces[id]));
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
  return look_up(std::nullopt, destination);
}

Forwarding ReferenceSpeaker::forwarding_from(const Address& source, const Address& destination) {
  return look_up(source, destination);
}

// Destination first (RFC 9079 section 4).
Forwarding ReferenceSpeaker::look_up(const std::optional<Address>& source, const Address& destination) {
  for (auto plen = static_cast<int>(8 * address_size(destination.family)); plen >= 0 && router_; --plen) {
    if (const auto entry = entry_for(Prefix::of(destination, plen), source)) return *entry;
  }
  return {};
}

std::optional<Forwarding> ReferenceSpeaker::entry_for(const Prefix& prefix,
                                                      const std::optional<Address>& source) {
  std::optional<Forwarding> best;
  int best_plen = -1;
  const auto offer = [&](const Prefix& from, const Forwarding& entry) {
    if (from.plen <= best_plen || (from.plen != 0 && !(source && from.contains(*source)))) return;
    best = entry;
    best_plen = from.plen;
  };
  const auto through = [&](const std::optional<Gateway>& gateway) -> Forwarding {
    if (!gateway) return {Forwarding::Action::blocked};
    return {Forwarding::Action::forwarded, ports()[gateway->interface], gateway->address};
  };

  if (std::ranges::count(announced_, prefix) != 0) offer({}, {Forwarding::Action::local});
  if (const auto entry = table_.find(prefix); entry != table_.end()) offer({}, through(entry->second));
  for (const SpecificPrefix& own : announced_specific_) {
    if (own.destination == prefix) offer(own.source, {Forwarding::Action::local});
  }
  for (auto entry = specific_table_.lower_bound({prefix, {}});
       entry != specific_table_.end() && entry->first.destination == prefix; ++entry) {
    offer(entry->first.source, through(entry->second));
  }
  return best;
}

void ReferenceSpeaker::receive(const Port& port, const Frame& frame) {
  if (router_ && frame.datagram.destination_port == babel_port) {
    router_->receive(static_cast<InterfaceId>(port.index), frame.datagram);
  }
}

Instant ReferenceSpeaker::deadline() const {
  return router_ ? clock().network(std::min(router_->next_deadline(), authenticator_->next_deadline()))
                 : never;
}

void ReferenceSpeaker::run() {
  if (!router_) return;
  authenticator_->run_timers();
  router_->run_timers();
}

Instant ReferenceSpeaker::now() { return clock().local(network().now()); }

void ReferenceSpeaker::send(InterfaceId interface, const Datagram& datagram) {
  if (!config_.stub) return authenticator_->send(interface, datagram);
  const Bytes payload = as_from_stub(datagram, announced_, announced_specific_);
  Datagram censored = datagram;
  censored.payload = payload;
  authenticator_->send(interface, censored);
}

void ReferenceSpeaker::send_signed(InterfaceId interface, const Datagram& datagram) {
  if (ports()[interface]->state == PortState::up) network().send(*ports()[interface], datagram);
}

bool ReferenceSpeaker::admit(InterfaceId interface, const Address& own_address, const Datagram& datagram) {
  return authenticator_->admit(interface, own_address, datagram);
}

bool ReferenceSpeaker::try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) {
  specific_table_[{prefix, source}] = gateway;
  return true;
}

}  // namespace babelspec::testbed
