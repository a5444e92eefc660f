// Faults in sections 4.5 and 4.6: the parser state and the fields of TLVs.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

using Condition = std::function<bool(const Update&)>;

void clear_flag(Rig& rig, int flag, const Condition& when) {
  rig.in<Update>([=](auto& update, Item& item) {
    if (when(update)) item.raw = item.raw.flags(static_cast<std::uint8_t>(update.flags & ~flag));
  });
}

void drop_routes(Rig& rig, const std::function<bool(const Prefix&)>& when) {
  rig.drop_in<Update>([=](auto& update) { return update.prefix && when(*update.prefix); });
}

// Starts each packet with a void copy of the last TLV of this kind, which sets the parser state.
template <typename T>
void carry_over(Rig& rig, const std::function<RawTlv(const T&, const Item&)>& restate) {
  rig.wiring.on_packet_in.emplace_back([=, last = std::optional<RawTlv>()](Packet& packet) mutable {
    const auto earlier = last;
    for (Item& item : packet.items) {
      if (const T* body = item.tlv.accepted<T>())
        last = restate(*body, item).without_sub_tlvs().with(unknown_mandatory());
    }
    if (earlier) packet.add_first(*earlier);
  });
}

// Moves the matching TLVs to one end of their packet.
void reorder(Rig& rig, const std::function<bool(const Item&)>& goes_first) {
  rig.wiring.on_packet_in.emplace_back([=](Packet& packet) {
    packet.items.sort([&](auto& a, auto& b) { return goes_first(a) && !goes_first(b); });
  });
}

}  // namespace

FAULT("knows no compression", "8966/4.6.9/omitted-octets 8966/4.6.9/omitted-ipv4") {
  clear_flag(rig, Update::prefix_flag, always);
}

FAULT("wants one octet of prefix at least", "8966/4.6.9/whole-prefix") {
  rig.drop_in<Update>(
      [](auto& update, Item& item) { return update.omitted != 0 && item.raw.body.size() == 10; });
}

FAULT("overwrites only the start of the default prefix", "8966/4.6.9/default-prefix-padded") {
  clear_flag(rig, Update::prefix_flag,
             [](auto& update) { return update.prefix && update.prefix->plen == 48; });
}

FAULT("takes no default prefix from a compressed Update", "8966/4.6.9/compressed-update") {
  clear_flag(rig, Update::prefix_flag, [](auto& update) { return update.omitted != 0; });
}

FAULT("takes a default prefix from every Update",
      "8966/4.6.9/unflagged-update 8966/4.6.9/omitted-without-default") {
  rig.in<Update>(
      [](auto& update, Item& item) { item.raw = item.raw.flags(update.flags | Update::prefix_flag); });
}

FAULT("keeps the default prefix between packets", "8966/4.5/default-prefix-ends") {
  carry_over<Update>(rig, [](auto& update, auto&) {
    return retraction(update.prefix.value_or(Prefix{})).flags(Update::prefix_flag);
  });
}

FAULT("keeps the router-id between packets", "8966/4.5/router-id-ends 8966/4.6.9/no-router-id") {
  carry_over<RouterIdTlv>(rig, [](auto&, auto& item) { return item.raw; });
}

FAULT("keeps the next hop between packets",
      "8966/4.5/next-hop-ends 8966/4.6.9/ipv4-without-next-hop 8966/4.6.9/ipv6-without-next-hop") {
  carry_over<NextHop>(rig, [](auto&, auto& item) { return item.raw; });
}

FAULT("has one default prefix for both families", "8966/4.5/default-prefix-per-family") {
  rig.drop_in<Update>([last = Ae::wildcard](auto& update) mutable {
    if ((update.flags & Update::prefix_flag) != 0 && update.prefix) last = update.ae;
    return update.omitted != 0 && update.ae != last;
  });
}

FAULT("takes no state from a retraction", "8966/4.5/retraction-sets-") {
  clear_flag(rig, 0xff, [](auto& update) { return update.is_retraction(); });
}

FAULT("takes no state from an ignored TLV", "8966/4.5/voided- 8966/4.5/update-without-router-id") {
  rig.in_any([](Item& item) { item.dropped = item.tlv.ignored != Ignored::no; });
}

FAULT("skips Updates in encoding 3", "8966/4.5/link-local-update") {
  rig.drop_in<Update>([](auto& update) { return update.ae == Ae::link_local; });
}

FAULT("reads one Router-Id a packet", "8966/4.6.7/router-id-applies") {
  rig.drop_in<RouterIdTlv>([](auto& id, Item& item) { return &id != item.packet->find<RouterIdTlv>(); });
}

FAULT("knows no Router-Id flag", "8966/4.6.9/router-id-flag") {
  clear_flag(rig, Update::router_id_flag, always);
}

FAULT("has one next hop a link", "8966/4.6.9/next-hop-is-source") {
  rig.wiring.on_install = [first = std::map<InterfaceId, Address>()](const Prefix& prefix,
                                                                     Gateway* gateway) mutable {
    if (gateway != nullptr && prefix.family() == Family::ipv6)
      gateway->address = first.try_emplace(gateway->interface, gateway->address).first->second;
    return true;
  };
}

FAULT("ignores IPv6 next hops",
      "8966/4.6.8/link-local-next-hop 8966/4.6.8/full-ipv6 8966/4.6.8/next-hop-per-family") {
  rig.drop_in<NextHop>(
      [&](auto& hop) { return hop.ae != Ae::ipv4 && rig.setup().transport == Family::ipv6; });
}

FAULT("applies a next hop to its whole packet", "8966/4.6.8/next-hop-applies-onwards") {
  reorder(rig, [](const Item& item) { return item.raw.type == TlvType::next_hop; });
}

FAULT("always wants a Next Hop TLV for IPv4",
      "8966/4.6.9/ipv4-next-hop-is-source 8966/4.6.9/retraction-without-next-hop") {
  rig.drop_in<Update>(
      [](auto& update, Item& item) { return update.ae == Ae::ipv4 && !item.packet->find<NextHop>(); });
}

FAULT("guesses at unknown encodings",
      "8966/4.6.6/unknown-ae-ignored 8966/4.6.8/unknown-ae-ignored 8966/4.6.9/unknown-ae-ignored") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::unknown_ae)
      item.raw = item.raw.ae(item.raw.type == TlvType::ihu ? Ae::link_local : Ae::ipv6);
  });
}

FAULT("gives up at an unknown encoding",
      "8966/4.6.6/unknown-ae-spares 8966/4.6.9/unknown-ae-spares 8966/4.6.10/unknown-ae-spares") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::unknown_ae) item.drop_rest();
  });
}

FAULT("refuses router-ids with the group bit", "8966/4.1.3/unusual 8966/4.1.3/router-ids-differing") {
  rig.drop_in<RouterIdTlv>([](auto& id) { return (id.router_id.value >> 56 & 1) != 0; });
}

FAULT("refuses default routes", "8966/4.1.5/ipv6-default 8966/4.1.5/ipv4-default") {
  drop_routes(rig, [](auto& prefix) { return prefix.plen == 0; });
}

FAULT("rounds Plen down", "8966/4.1.5/ipv6-lengths 8966/4.1.5/ipv4-lengths") {
  rig.in<Update>([](auto& body, Item& item) {
    if (item.tlv.ignored == Ignored::no && body.prefix && body.prefix->plen % 8 != 0)
      item.raw = update(Prefix::of(body.prefix->address, body.prefix->plen / 8 * 8));
  });
}

FAULT("refuses host routes", "8966/4.1.5/ipv6-host 8966/4.1.5/ipv4-host") {
  drop_routes(rig, [](auto& prefix) { return prefix.plen == 8 * address_size(prefix.family()); });
}

FAULT("refuses stray bits", "8966/4.6.9/stray-") {
  rig.drop_in<Update>([](auto& update, Item& item) {
    return update.prefix && update.prefix->plen % 8 != 0 &&
           item.raw.body.back() != update.prefix->bytes().back();
  });
}

FAULT("checks reserved bits",
      "8966/4.6.3/reserved 8966/4.6.5/unknown-flags 8966/4.6.6/reserved 8966/4.6.7/reserved "
      "8966/4.6.8/reserved "
      "8966/4.6.9/unknown-flags 8966/4.6.11/reserved") {
  rig.in_any([](Item& item) { item.dropped = item.tlv.reserved_bits_set; });
}

FAULT("reads IHUs in encodings 1 and 3 only",
      "8966/4.6.6/full-ipv6 8966/4.6.6/wildcard-address 9616/3.2/wildcard-ihu") {
  rig.drop_in<Ihu>([](auto& ihu) { return ihu.ae == Ae::wildcard || ihu.ae == Ae::ipv6; });
}

FAULT("takes every IHU for its own", "8966/4.6.6/other-address 9616/3.2/foreign-ihu 9616/3.2/own-ihu-among") {
  rig.in<Ihu>([](auto& body, Item& item) {
    if (body.ae == Ae::link_local && body.address)
      item.raw = item.raw.cut_to(6).ae(Ae::wildcard).with(item.sub_tlvs());
  });
}

FAULT("clamps a Plen that is too long", "8966/4.6.9/ipv6-plen-too-long 8966/4.6.9/ipv4-plen-too-long") {
  rig.in<Update>([](auto& update, Item& item) {
    if (item.tlv.ignored == Ignored::bad_plen && update.ae != Ae::wildcard)
      item.raw = item.raw.plen(update.ae == Ae::ipv4 ? 32 : 128);
  });
}

FAULT("wants a retraction to name its route's router-id",
      "8966/4.6.9/retraction-without-router-id 8966/4.6.9/retraction-with-other") {
  rig.drop_in<Update>([&](auto& update) {
    const auto route =
        update.prefix && update.is_retraction() ? rig.router()->selected_route(*update.prefix) : std::nullopt;
    return route && update.router_id != route->router_id;
  });
}

FAULT("ignores wildcard retractions", "8966/4.6.9/wildcard-retraction") {
  rig.drop_in<Update>([](auto& update) { return update.ae == Ae::wildcard; });
}

FAULT("applies a wildcard retraction last", "8966/4.6.9/routes-after-wildcard") {
  reorder(rig, [](const Item& item) {
    return item.raw.type != TlvType::update || item.raw.body.empty() || item.raw.body[0] != 0;
  });
}

FAULT("takes any wildcard Update for a retraction",
      "8966/4.6.9/finite-wildcard 8966/4.6.9/wildcard-with-plen 8966/4.6.9/wildcard-with-omitted") {
  rig.in<Update>([](auto& update, Item& item) {
    if (update.ae == Ae::wildcard) item.raw = wildcard_retraction().with(item.sub_tlvs());
  });
}

}  // namespace babelspec::faults
