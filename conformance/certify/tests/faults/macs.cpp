// Faults in keys, in making MACs and in the MAC test (RFC 8967).

#include "conformance/certify/tests/faults/arrivals.hpp"
#include "conformance/script/signing.hpp"

namespace babelspec::faults {
namespace {

std::vector<Tlv> trailer_of(const Arrival& it) {
  std::vector<Tlv> tlvs = it.tlvs;
  std::erase_if(tlvs, [](const Tlv& tlv) { return !tlv.in_trailer; });
  return tlvs;
}

// `match` is given the octets that a MAC TLV has in the datagram, and the right ones.
void compare_macs(Rig& rig, const std::function<bool(ByteView, const Bytes&)>& match) {
  also_admit(rig, [match](const Arrival& it) {
    return !it.is_signed && std::ranges::any_of(trailer_of(it), [&](const Tlv& tlv) {
      return tlv.type == TlvType::mac && tlv.bytes.size() >= 2 && match(tlv.bytes.subspan(2), it.right_mac);
    });
  });
}

bool agree(ByteView a, ByteView b, std::size_t count) {
  return std::min(a.size(), b.size()) >= count && std::ranges::equal(a.first(count), b.first(count));
}

bool is_right(const Tlv& tlv, const Arrival& it) {
  return tlv.accepted<Mac>() != nullptr && std::ranges::equal(tlv.accepted<Mac>()->mac, it.right_mac);
}

// It takes a MAC that is right for the datagram as `change` leaves it.
void overlook(Rig& rig, const std::function<void(Datagram&, Bytes&, const Link&)>& change) {
  also_admit(rig, [&rig, change](const Arrival& it) {
    Bytes payload = copied(it.datagram.payload);
    Datagram other = it.datagram;
    change(other, payload, *rig.ports()[it.interface]->link);
    other.payload = payload;
    return is_signed_with(rig.setup().interfaces[it.interface].keys.front(), other);
  });
}

void change_secrets(Rig& rig, const std::function<void(Bytes&)>& change) {
  rig.wiring.keys = [change](std::vector<KeySetup>& keys) {
    for (KeySetup& key : keys) change(key.secret);
  };
}

void spoil_macs_with(Rig& rig, TlvType type) {
  rig.wiring.on_signed_out = [type](Packet& packet) {
    if (std::ranges::any_of(packet.items, [&](const Item& item) { return item.tlv.type == type; }))
      packet.trailer = {mac(Bytes(32))};
  };
}

// Has `then` called at a reload, and at a change to a port.
void on_change(Rig& rig, const std::function<void()>& then) {
  rig.wiring.on_event = [then](const Rig::Event& event) {
    if (event.kind == Rig::Event::Kind::reload || event.kind == Rig::Event::Kind::port) then();
    return true;
  };
}

}  // namespace

FAULT("reads its keys back to front",
      "8967/4.1/hmac-sha256 8967/4.1/blake2s 8967/4.1/ipv4-pseudo-header 8967/4.1/key- "
      "8967/4.2/sent-packets-signed") {
  change_secrets(rig, [](Bytes& secret) { std::ranges::reverse(secret); });
}

FAULT("takes a key for a C string", "8967/4.1/key-with-zeros") {
  change_secrets(rig, [](Bytes& secret) {
    secret.resize(std::ranges::find(secret.begin() + 1, secret.end(), 0) - secret.begin());
  });
}

FAULT("makes every key 32 octets long",
      "8967/4.1/key-of-one-block 8967/4.1/key-longer 8967/4.1/key-short-for-blake2s") {
  change_secrets(rig, [](Bytes& secret) { secret.resize(32); });
}

FAULT("gives every interface the first one's keys", "8967/3.1/keys-belong 8967/3.1/interface-without-keys") {
  rig.wiring.keys = [&rig](std::vector<KeySetup>& keys) { keys = rig.setup().interfaces.front().keys; };
}

FAULT("uses only its first key", "8967/3.1/two- 8967/3.1/four-keys 8967/5/rotation-loses-no-route") {
  rig.wiring.keys = [](std::vector<KeySetup>& keys) { keys.resize(std::min<std::size_t>(keys.size(), 1)); };
}

FAULT("keeps the keys that it started with", "8967/5/removed-key-refused 8967/5/first-key-added") {
  rig.wiring.keys = [first = rig.setup().interfaces.front().keys](std::vector<KeySetup>& keys) {
    keys = first;
  };
}

FAULT("checks even when it should only sign", "8967/5/sign-only-takes-") {
  rig.wiring.mac = [](MacConfig& config) { config.verify = true; };
}

FAULT("answers no challenge when it only signs", "8967/5/sign-only-serves") {
  rig.signed_out<ChallengeReply>(
      [&rig](auto&, Item& item) { item.dropped = rig.setup().interfaces[0].sign_only; });
}

FAULT("drops signed packets where it has no key", "8967/5/signed-neighbour-taken") {
  rig.wiring.on_packet_in.emplace_back(
      [](Packet& packet) { packet.dropped = packet.find<PacketCounter>() != nullptr; });
}

FAULT("pads the hash's last block wrongly when the length just fails to fit", "8967/4.1/every-length-") {
  refuse(rig, [](const Arrival& it) { return load<std::uint16_t>(it.datagram.payload, 2) == 56 + 64; });
}

FAULT("tries each neighbour's address in the pseudo-header", "8967/4.1/mac-covers-source-address") {
  overlook(rig,
           [](Datagram& other, Bytes&, const Link& link) { other.source = link.ports.back().link_local; });
}

FAULT("tries another port in the pseudo-header", "8967/4.1/mac-covers-source-port") {
  overlook(rig, [](Datagram& other, Bytes&, const Link&) { ++other.source_port; });
}

FAULT("tries both of its addresses in the pseudo-header",
      "8967/4.1/mac-covers-multicast 8967/4.1/mac-covers-unicast") {
  overlook(rig, [](Datagram& other, Bytes&, const Link& link) {
    other.destination =
        other.destination.is_multicast() ? link.ports.front().link_local : multicast_group(Family::ipv6);
  });
}

FAULT("takes any MAC of the right size",
      "8967/4.1/mac-covers- 8967/4.3/dropped-with-zero-mac 8967/4.3/dropped-with-wrong-blake2s "
      "8967/4.3/speaker-with-wrong-key "
      "8967/4.3/forged-tlvs 8967/4.3/dropped-timestamp") {
  compare_macs(rig, [](ByteView given, const Bytes& right) { return given.size() == right.size(); });
}

FAULT("compares only half of a MAC", "8967/4.3/dropped-with-one-wrong-bit 8967/4.3/dropped-with-two-half") {
  compare_macs(
      rig, [](ByteView given, const Bytes& right) { return given.size() == 32 && agree(given, right, 16); });
}

FAULT("compares as many octets as the packet gives",
      "8967/4.3/dropped-with-empty-mac 8967/4.3/dropped-with-shortened 8967/4.3/dropped-with-understated "
      "8967/4.3/mac-ends-with") {
  compare_macs(rig, [](ByteView given, const Bytes& right) { return agree(given, right, given.size()); });
}

FAULT("does not look at the Length of a MAC TLV",
      "8967/4.3/dropped-with-lengthened 8967/4.3/dropped-with-overstated") {
  compare_macs(rig, [](ByteView given, const Bytes& right) { return agree(given, right, right.size()); });
}

FAULT("finds no fault with a packet that has no MAC TLV",
      "8967/4.3/dropped-with-no-trailer 8967/4.3/dropped-with-padding 8967/4.3/dropped-with-mac- "
      "8967/4.3/speaker-with-no-key "
      "8967/6.1/mac-in-body-does-not-count") {
  also_admit(rig, [](const Arrival& it) { return it.find<Mac>() == nullptr; });
}

FAULT("looks only at the first TLV of the trailer", "8967/4.3/mac-after- 8967/4.3/trailer-adds-nothing") {
  refuse(rig, [](const Arrival& it) { return it.is_signed && !is_right(trailer_of(it).front(), it); });
}

FAULT("lets the last TLV of the trailer decide", "8967/4.3/mac-before-") {
  refuse(rig, [](const Arrival& it) { return it.is_signed && !is_right(it.tlvs.back(), it); });
}

FAULT("wants as many matches as it has keys", "8967/4.3/mac-repeated") {
  refuse(rig, [](const Arrival& it) {
    return std::ranges::count_if(it.tlvs, [&](const Tlv& tlv) { return is_right(tlv, it); }) != 1;
  });
}

FAULT("checks a MAC TLV in the body", "8967/6.1/mac-in-body-harmless") {
  refuse(rig, [](const Arrival& it) {
    return std::ranges::any_of(it.tlvs,
                               [](const Tlv& tlv) { return tlv.type == TlvType::mac && !tlv.in_trailer; });
  });
}

FAULT("challenges the sender of a wrong MAC", "8967/4.3/forged-index 8967/4.3/dropped-with-zero-mac") {
  refuse(rig, [&rig](const Arrival& it) {
    if (!it.is_signed) rig.emit(it.interface, {{challenge_request(it.right_mac)}}, {}, it.datagram.source);
    return false;
  });
}

FAULT("answers challenges before the MAC test", "8967/4.3/forged-challenge") {
  refuse(rig, [&rig](const Arrival& it) {
    if (const auto* request = it.find<ChallengeRequest>(); request && !it.is_signed)
      rig.emit(it.interface, {{challenge_reply(request->nonce)}}, {}, it.datagram.source);
    return false;
  });
}

FAULT("notes a Challenge Reply before the MAC test", "8967/4.3/forged-reply") {
  also_admit(rig, [proved = false](const Arrival& it) mutable {
    proved |= !it.is_signed && it.find<ChallengeReply>() != nullptr;
    return proved && it.is_signed;
  });
}

FAULT("stores a PC before it has judged the packet", "8967/4.3/forged-pc 8967/4.3/index-holds") {
  refuse(rig, [highest = std::uint32_t{0}](const Arrival& it) mutable {
    const auto* pc = it.find<PacketCounter>();
    return pc != nullptr && std::exchange(highest, std::max(highest, pc->counter)) > pc->counter;
  });
}

FAULT("signs its Acknowledgments wrongly", "8967/4.2/every-kind") { spoil_macs_with(rig, TlvType::ack); }

FAULT("stamps its Hellos after it has signed them",
      "8967/4.2/timestamps-signed 8967/4.2/full-packets-with-timestamps") {
  spoil_macs_with(rig, TlvType::hello);
}

FAULT("has let go of its keys when it says farewell", "8967/4.2/farewell 8967/4.2/sent-pc-and-mac") {
  rig.wiring.on_event = [&rig](const Rig::Event& event) {
    if (event.kind == Rig::Event::Kind::terminate)
      rig.wiring.on_signed_out = [](Packet& packet) { packet.trailer.emplace(); };
    return true;
  };
}

FAULT("leaves no room for its PC and MACs", "8967/4.2/full-packets- 8967/5/full-packets-") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) { addresses.mtu += 16; };
}

FAULT("stops checking after any change",
      "8967/3.1/no-pc-reused-after-link 8967/3.1/no-pc-reused-after-new-address "
      "8967/3.1/no-pc-reused-after-reload 8967/5/replay-dropped-after") {
  on_change(rig, [&rig] { also_admit(rig, always); });
}

}  // namespace babelspec::faults
