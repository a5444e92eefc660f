#include "conformance/certify/tests/rig.hpp"

#include "conformance/script/signing.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::faults {
namespace {

// Without compression, so that dropping one Update does not garble the next.
RawTlv standalone(const Tlv& tlv) {
  const auto* body = tlv.accepted<Update>();
  if (body == nullptr || !body->prefix) return RawTlv::of(tlv);
  const std::uint8_t flags = body->flags & Update::router_id_flag;
  return update(body->ae, {*body->prefix, body->source_prefix})
      .flags(flags)
      .interval(body->interval)
      .seqno(body->seqno)
      .metric(body->metric.value);
}

bool same(const RawTlv& a, const RawTlv& b) {
  return a.type == b.type && a.body == b.body && a.sub_tlvs == b.sub_tlvs;
}

}  // namespace

void Item::drop_rest() {
  bool reached = false;
  for (Item& item : packet->items) item.dropped |= reached |= &item == this;
}

SubTlvs Item::sub_tlvs() const {
  SubTlvs list;
  SubTlvReader reader(tlv.sub_tlvs);
  while (const auto each = reader.next()) list.push_back({{each->bytes.begin(), each->bytes.end()}});
  return list;
}

bool Item::has_sub_tlv(int type) const {
  return std::ranges::any_of(sub_tlvs(), [&](const RawSubTlv& each) { return each.bytes[0] == type; });
}

void Rig::in_any(const std::function<void(Item&)>& tamper) {
  wiring.on_packet_in.emplace_back([tamper](Packet& packet) { std::ranges::for_each(packet.items, tamper); });
}

void Rig::later(Duration delay, const std::function<void()>& action) {
  network().at(time() + delay, [this, action] {
    if (router() == nullptr) return;
    action();
    network().reschedule(*this);
  });
}

void Rig::emit(InterfaceId interface, const RawPacket& packet, Duration delay, std::optional<Address> to,
               const std::function<void(Datagram&)>& readdress) {
  if (interface >= ports().size()) return;
  later(delay, [=, this] {
    const Bytes payload = packet.bytes();
    const Family family = to ? to->family : setup().transport;
    Datagram datagram{.source = ports()[interface]->address(family),
                      .destination = to.value_or(multicast_group(family)),
                      .payload = payload};
    if (readdress) readdress(datagram);
    ReferenceSpeaker::send(interface, datagram);
  });
}

void Rig::feed(InterfaceId interface, const Address& source, const RawPacket& packet) {
  later(0us, [=, this] { router()->receive(interface, {.source = source, .payload = packet.bytes()}); });
}

void Rig::advertise(InterfaceId interface, const RouteStatus& route, Duration delay) {
  if (interface >= ports().size()) return;
  emit(interface,
       {{router_id(route.router_id), next_hop(ports()[interface]->address(route.prefix.family())),
         update(route.prefix).seqno(route.seqno).metric(route.metric.value).interval(16s)}},
       delay);
}

void Rig::pass_on(InterfaceId interface, const Datagram& datagram, bool inbound) {
  Bytes payload(datagram.payload.begin(), datagram.payload.end());
  if (inbound && wiring.on_bytes_in) wiring.on_bytes_in(payload);
  Packet packet{interface, datagram};

  if (const auto& hooks = inbound ? wiring.on_packet_in : wiring.on_packet_out; !hooks.empty()) {
    const bool has_keys = !setup().interfaces[interface].keys.empty();
    Decoder decoder(payload, datagram.source, {has_keys, setup().source_specific, setup().v4_via_v6});
    std::vector<RawTlv> before;
    for (const Tlv* tlv = decoder.next(); tlv != nullptr && !tlv->in_trailer; tlv = decoder.next()) {
      before.push_back(inbound ? RawTlv::of(*tlv) : standalone(*tlv));
      packet.items.push_back({*tlv, before.back(), &packet});
    }
    for (const auto& hook : hooks) hook(packet);
    RawPacket after;
    for (const Item& item : packet.items) {
      if (!item.dropped) after.body.push_back(item.raw);
    }
    if (packet.dropped || (after.body.empty() && !before.empty())) return;
    if (decoder.defect() == HeaderDefect::none && !std::ranges::equal(before, after.body, same))
      payload = inbound ? signed_anew(interface, packet.datagram, after) : after.bytes();
  }

  const auto deliver = [this, inbound, interface, onward = packet.datagram,
                        bytes = std::move(payload)]() mutable {
    onward.payload = bytes;
    inbound ? router()->receive(interface, onward) : ReferenceSpeaker::send(interface, onward);
  };
  packet.delay == 0us ? std::function(deliver)() : later(packet.delay, deliver);
}

Bytes Rig::signed_anew(InterfaceId interface, Datagram datagram, RawPacket packet) {
  const Bytes bare = packet.bytes();
  datagram.payload = bare;
  for (const KeySetup& key : setup().interfaces[interface].keys)
    packet.trailer.push_back(mac(mac_of(key, datagram)));
  return packet.bytes();
}

void Rig::receive(const Port& port, const Frame& frame) {
  if (router() != nullptr) pass_on(static_cast<InterfaceId>(port.index), frame.datagram, true);
}

void Rig::start() {
  ports_before_.clear();
  for (const Port* port : ports()) ports_before_.push_back(*port);
  ReferenceSpeaker::start();
}

void Rig::follow(const Port& port) {
  if (is_told({Event::Kind::port, &port, std::exchange(ports_before_[port.index], port)}))
    ReferenceSpeaker::follow(port);
}

void Rig::follow_static_routes() {
  if (is_told({Event::Kind::static_routes})) ReferenceSpeaker::follow_static_routes();
}

void Rig::reload() {
  if (is_told({Event::Kind::reload})) ReferenceSpeaker::reload();
}

void Rig::terminate() {
  if (is_told({Event::Kind::terminate})) ReferenceSpeaker::terminate();
}

void Rig::resume() {
  if (is_told({Event::Kind::resume})) ReferenceSpeaker::resume();
}

void Rig::send(InterfaceId interface, const Datagram& datagram) { pass_on(interface, datagram, false); }

InterfaceConfig Rig::config_for(const InterfaceSetup& interface) {
  InterfaceConfig result = ReferenceSpeaker::config_for(interface);
  if (wiring.interface) wiring.interface(result);
  return result;
}

InterfaceAddresses Rig::addresses_of(const Port& port) {
  InterfaceAddresses result = ReferenceSpeaker::addresses_of(port);
  if (wiring.addresses) wiring.addresses(result);
  return result;
}

Timestamp Rig::timestamp(Instant instant) {
  const Timestamp honest = ReferenceSpeaker::timestamp(instant);
  return wiring.clock ? wiring.clock(honest) : honest;
}

void Rig::forward(const Prefix& prefix, const Gateway& gateway) {
  Gateway chosen = gateway;
  if (!wiring.on_install || wiring.on_install(prefix, &chosen)) ReferenceSpeaker::forward(prefix, chosen);
}

void Rig::block(const Prefix& prefix) {
  if (wiring.on_install && !wiring.on_install(prefix, nullptr)) return;
  wiring.never_blocks ? ReferenceSpeaker::remove(prefix) : ReferenceSpeaker::block(prefix);
}

void Rig::remove(const Prefix& prefix) {
  if (!wiring.on_remove || wiring.on_remove(prefix)) ReferenceSpeaker::remove(prefix);
}

MacConfig Rig::mac_config_for(const InterfaceSetup& interface) {
  InterfaceSetup changed = interface;
  if (wiring.keys) wiring.keys(changed.keys);
  MacConfig result = ReferenceSpeaker::mac_config_for(changed);
  if (wiring.mac) wiring.mac(result);
  return result;
}

bool Rig::admit(InterfaceId interface, const Address& own_address, const Datagram& datagram) {
  const bool admitted = ReferenceSpeaker::admit(interface, own_address, datagram);
  const std::vector<KeySetup>& keys = setup().interfaces[interface].keys;
  if (!wiring.admits || keys.empty()) return admitted;
  const bool is_signed =
      std::ranges::any_of(keys, [&](const KeySetup& key) { return is_signed_with(key, datagram); });
  return wiring.admits({interface, datagram, decode(datagram.payload, datagram.source, all_extensions),
                        mac_of(keys.front(), datagram), is_signed, admitted});
}

void Rig::send_signed(InterfaceId interface, const Datagram& datagram) {
  if (!wiring.on_signed_out || setup().interfaces[interface].keys.empty())
    return ReferenceSpeaker::send_signed(interface, datagram);
  Packet packet{interface, datagram};
  for (const Tlv& tlv : decode(datagram.payload, datagram.source, all_extensions)) {
    if (!tlv.in_trailer) packet.items.push_back({tlv, RawTlv::of(tlv), &packet});
  }
  wiring.on_signed_out(packet);
  if (packet.dropped) return;
  RawPacket after{.trailer = packet.trailer.value_or(std::vector<RawTlv>{})};
  for (const Item& item : packet.items) {
    if (!item.dropped) after.body.push_back(item.raw);
  }
  auto deliver = [this, interface, onward = packet.datagram,
                  bytes = packet.trailer ? after.bytes()
                                         : signed_anew(interface, packet.datagram, after)]() mutable {
    onward.payload = bytes;
    ReferenceSpeaker::send_signed(interface, onward);
  };
  packet.delay == 0us ? deliver() : later(packet.delay, deliver);
}

bool Rig::try_forward_from(const Prefix& prefix, const Prefix& source, const Gateway& gateway) {
  SpecificPrefix held{prefix, source};
  if (wiring.on_install_from) wiring.on_install_from(held);
  if (held.source.plen != 0)
    return ReferenceSpeaker::try_forward_from(held.destination, held.source, gateway);
  ReferenceSpeaker::forward(held.destination, gateway);
  return true;
}

void Rig::block_from(const Prefix& prefix, const Prefix& source) {
  if (!wiring.on_remove_from || wiring.on_remove_from({prefix, source}))
    ReferenceSpeaker::block_from(prefix, source);
}

void Rig::remove_from(const Prefix& prefix, const Prefix& source) {
  if (!wiring.on_remove_from || wiring.on_remove_from({prefix, source}))
    ReferenceSpeaker::remove_from(prefix, source);
}

Forwarding Rig::forwarding_from(const Address& source, const Address& destination) {
  return wiring.look_up ? wiring.look_up(source, destination)
                        : ReferenceSpeaker::forwarding_from(source, destination);
}

std::vector<Fault>& all_faults() {
  static std::vector<Fault> faults;
  return faults;
}

Target faulty_target(const Fault& fault) {
  Target target = reference_target();
  target.make = [plant = fault.plant](Network& network, Setup setup) {
    auto rig = std::make_unique<Rig>(network, std::move(setup));
    plant(*rig);
    return rig;
  };
  return target;
}

}  // namespace babelspec::faults
