#include "conformance/certify/tests/rig.hpp"

#include "reference/wire/decoder.hpp"

namespace babelspec::faults {
namespace {

// Without compression, so that dropping one Update does not garble the next.
RawTlv standalone(const Tlv& tlv) {
  const auto* body = tlv.accepted<Update>();
  if (body == nullptr || !body->prefix) return RawTlv::of(tlv);
  const std::uint8_t flags = body->flags & Update::router_id_flag;
  return update(*body->prefix)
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
    Decoder decoder(payload, datagram.source);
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
      payload = after.bytes();
  }

  const auto deliver = [this, inbound, interface, onward = packet.datagram,
                        bytes = std::move(payload)]() mutable {
    onward.payload = bytes;
    inbound ? router()->receive(interface, onward) : ReferenceSpeaker::send(interface, onward);
  };
  packet.delay == 0us ? std::function(deliver)() : later(packet.delay, deliver);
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
