// Faults in v4-via-v6 routing (RFC 9229).

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

constexpr auto is_ae_4 = [](const auto& body) { return body.ae == Ae::v4_via_v6; };

void on_ae_4(Rig& rig, const Rig::Tamper<Update>& tamper) {
  rig.in<Update>([tamper](const Update& body, Item& item) {
    if (is_ae_4(body)) tamper(body, item);
  });
}

// Octets are omitted from the last IPv4 prefix with the Prefix flag, in whichever encoding.
void share_default_prefix(Rig& rig) {
  rig.wiring.on_packet_in.emplace_back([](Packet& packet) {
    Bytes last;
    for (Item& item : packet.items) {
      const auto* body = std::get_if<Update>(&item.tlv.body);
      if (body == nullptr || family_of(body->ae) != Family::ipv4) continue;
      Bytes& octets = item.raw.body;
      if (body->omitted <= last.size()) {
        octets.insert(octets.begin() + 10, last.begin(), last.begin() + body->omitted);
        item.raw = item.raw.set(Field::omitted, 0);
      }
      if ((body->flags & Update::prefix_flag) != 0)
        last.assign(item.raw.body.begin() + 10, item.raw.body.end());
    }
  });
}

}  // namespace

FAULT("announces nothing in AE 4",
      "9229/2.1/route-from- 9229/2.1/own-prefix 9229/2.1/relayed- 9229/2.1/address-lost "
      "9229/4.1/full-packets") {
  rig.drop_out<Update>(is_ae_4);
}

FAULT("sends no IPv4 retraction where it has no IPv4 address",
      "9229/2.1/loss-announced 9229/2.3/route-request-in-") {
  rig.drop_out<Update>([&rig](auto& body, const Item& item) {
    return body.is_retraction() && family_of(body.ae) == Family::ipv4 &&
           !rig.ports()[item.packet->interface]->has_ipv4;
  });
}

FAULT("announces in AE 4 although it has an IPv4 address",
      "9229/2.1/ordinary-preferred- 9229/2.1/address-gained") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) { addresses.ipv4.reset(); };
}

FAULT("announces in both encodings", "9229/2.1/ordinary-preferred-") {
  rig.out<Update>([](auto& body, Item& item) {
    if (body.ae == Ae::ipv4) item.packet->add_first(item.raw.ae(Ae::v4_via_v6));
    if (body.ae == Ae::ipv4) item.packet->add_first(router_id(body.router_id.value_or(RouterId{1})));
  });
}

FAULT("leaves v4-via-v6 routes out of a dump that was asked for", "9229/2.3/dump-") {
  const auto asked = std::make_shared<bool>();
  rig.in<RouteRequest>([asked](auto& request, Item&) { *asked |= !request.prefix; });
  rig.drop_out<Update>([asked](auto& body) { return *asked && is_ae_4(body); });
}

FAULT("ignores requests in AE 4",
      "9229/2.3/route-request-in-ae-4 9229/2.3/route-request-for 9229/2.3/seqno-request-in-ae-4 "
      "9229/2.3/satisfied- 9229/2.3/own-seqno") {
  rig.drop_in<RouteRequest>(is_ae_4);
  rig.drop_in<SeqnoRequest>(is_ae_4);
}

FAULT("makes its requests in AE 4",
      "9229/2.3/seqno-request-in- 9229/2.3/own-requests 9229/2.3/sent-requests") {
  rig.out<SeqnoRequest>([](auto& request, Item& item) {
    if (request.ae == Ae::ipv4) item.raw = item.raw.ae(Ae::v4_via_v6);
  });
}

FAULT("gives a Next Hop in AE 4 in place of one in AE 1", "9229/2.2/route-learnt 9229/2.4/sent-") {
  rig.out<NextHop>([](auto& hop, Item& item) {
    if (hop.ae == Ae::ipv4) item.raw = item.raw.ae(Ae::v4_via_v6);
  });
}

FAULT("ignores Updates in AE 4",
      "9229/2.2/route-learnt 9229/2.2/next-hop- 9229/2.2/neighbour-changes 9229/2.2/encodings-compete "
      "9229/4.1/every-prefix "
      "9229/4.1/default-route 9229/4.1/prefix-compressed 9229/4.2/sub-tlvs") {
  rig.drop_in<Update>(is_ae_4);
}

FAULT("reads AE 4 as AE 1",
      "9229/2.2/next-hop-not-ipv4 9229/2.2/next-hop-outlasts 9229/2.2/each-encoding "
      "9229/2.2/no-ipv6-next-hop 9229/5/route-ignored") {
  on_ae_4(rig, [](auto&, Item& item) { item.raw = item.raw.ae(Ae::ipv4); });
}

FAULT("always routes AE 4 through the packet's source", "9229/2.2/next-hop-from- 9229/2.2/next-hop-in-ae-2") {
  rig.drop_in<NextHop>([](auto& hop) { return hop.ae != Ae::ipv4; });
}

FAULT("falls back on the IPv6 next hop in AE 1", "9229/2.2/ae-1-takes-no") {
  rig.in<Update>([](auto& body, Item& item) {
    if (body.ae == Ae::ipv4 && !body.next_hop) item.raw = item.raw.ae(Ae::v4_via_v6);
  });
}

FAULT("ignores retractions in AE 4",
      "9229/2.2/retraction-of-ae-4-by-ae-4 9229/2.2/retraction-of-ae-1 9229/2.2/retraction-needs") {
  on_ae_4(rig, [](auto& body, Item& item) { item.dropped = body.is_retraction(); });
}

FAULT("lets no retraction in another encoding take away a v4-via-v6 route",
      "9229/2.2/retraction-of-ae-4-by-ae-1 9229/2.2/wildcard-") {
  rig.in<Update>([&rig](auto& body, Item& item) {
    if (!body.is_retraction() || is_ae_4(body)) return;
    item.drop();
    for (const RouteStatus& route : rig.router()->routes()) {
      if (route.prefix.family() == route.gateway->address.family &&
          route.prefix == body.prefix.value_or(route.prefix))
        rig.feed(route.gateway->interface, item.packet->datagram.source, {{retraction(route.prefix)}});
    }
  });
}

FAULT("cannot remove an IPv4 route from its kernel", "9229/2.2/lost-route") {
  rig.wiring.on_install = [](const Prefix& prefix, Gateway* gateway) {
    return gateway != nullptr || prefix.family() == Family::ipv6;
  };
  rig.wiring.on_remove = [](const Prefix& prefix) { return prefix.family() == Family::ipv6; };
}

FAULT("selects routes that its kernel refuses", "9229/2.2/next-hop-is-source 9229/2.1/relayed-") {
  rig.wiring.on_install = [](const Prefix& prefix, Gateway* gateway) {
    return gateway == nullptr || gateway->address.family == prefix.family();
  };
}

FAULT("keeps feasibility distances for each encoding", "9229/2.2/one-feasibility") {
  on_ae_4(rig, [](auto& body, Item& item) { item.raw = item.raw.seqno(body.seqno + 1); });
}

FAULT("cuts a Plen in AE 4 down to 32", "9229/4.1/overlong-") {
  on_ae_4(rig, [](auto&, Item& item) {
    if (item.tlv.ignored == Ignored::bad_plen) item.raw = item.raw.plen(32).cut_to(14);
  });
}

FAULT("has one default prefix for AE 1 and AE 4",
      "9229/4.1/default-prefixes 9229/4.1/ae- 9229/5/default-prefixes") {
  share_default_prefix(rig);
}

FAULT("disregards the flags of an Update in AE 4", "9229/4.2/router-id-flag 9229/4.1/prefix-compressed") {
  on_ae_4(rig, [](auto&, Item& item) { item.raw = item.raw.flags(0); });
}

FAULT("reads an address in AE 4 as one in AE 1", "9229/4.2/next-hop-") {
  rig.in<NextHop>([](auto& hop, Item& item) {
    if (is_ae_4(hop)) item.raw = item.raw.ae(Ae::ipv4);
  });
}

FAULT("takes an IHU or a retraction in AE 4 for a wildcard", "9229/4.2/ihu- 9229/5/retraction-") {
  rig.in<Ihu>([](auto& body, Item& item) {
    if (is_ae_4(body)) item.raw = item.raw.ae(Ae::wildcard).cut_to(6);
  });
  on_ae_4(rig, [](auto& body, Item& item) {
    if (body.is_retraction()) item.raw = wildcard_retraction();
  });
}

FAULT("gives up on a packet at a request in AE 4", "9229/5/requests-") {
  rig.in<RouteRequest>([](auto& request, Item& item) {
    if (is_ae_4(request)) item.drop_rest();
  });
}

}  // namespace babelspec::faults
