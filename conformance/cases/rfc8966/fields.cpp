// Sections 4.1 and 4.6: the fields of each TLV, at their boundaries.

#include "conformance/cases/fixtures/carrier.hpp"
#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

constexpr const char* filtered = "the target refuses a prefix of this length even without stray bits";

RawTlv with_reserved_ones(const RawTlv& tlv) { return tlv.reserved_ones(); }

struct Announcer : Relay {
  using Relay::Relay;

  Observation relays(const std::vector<Prefix>& prefixes) {
    for (const Prefix& each : prefixes) peer.announce(each);
    Observation result;
    for (const Prefix& each : prefixes) {
      result = observer.learns(each);
      if (!result) break;
    }
    return result;
  }

  // Sends a defective Update under origin_b. No route of any prefix may come of it.
  Observation makes_nothing_of(const RawTlv& tlv) {
    peer.send(router_id(origin_b), next_hop(peer.address(Family::ipv4)), tlv);
    return observer.never_hears(any_route().from(origin_b), bed.cycle());
  }
};
using Ipv4Announcer = With<Announcer, Feature::ipv4>;

}  // namespace

CASE(Relay, "rfc8966/4.1.3/unusual-router-ids", "Any router-id but all zeroes and all ones is valid",
     "8966-4.1.3-router-id-arbitrary") {
  int subnet = 0x100;
  for (const RouterId id :
       {RouterId{1}, RouterId{1ULL << 63}, RouterId{0xffff'ffffULL << 32}, RouterId{~1ULL}}) {
    peer.announce(ipv6(++subnet), {.origin = id});
    must(observer.learns(a_route(ipv6(subnet)).from(id)));
  }
}

CASE(Relay, "rfc8966/4.1.3/router-ids-differing-in-one-octet",
     "Router-ids that differ in their first or last octet are distinct",
     "8966-4.1.3-router-id-arbitrary 8966-3.2.5-source-identity") {
  int metric = usual_metric;
  for (const RouterId id :
       {origin_a, RouterId{origin_a.value ^ 1ULL << 56}, RouterId{origin_a.value ^ 0x80}}) {
    peer.announce(prefix_a, {.metric = metric += 1000, .origin = id});
    must(observer.learns(a_route(prefix_a).from(id)));
  }
}

CASE(Announcer, "rfc8966/4.1.5/ipv6-default-route", "An IPv6 prefix of length 0 has no octets",
     "8966-4.1.5-prefix-size 8966-4.1.4-ae-ipv6") {
  should(relays({prefix("::/0")}),
         "appendix C allows filtering, and a default route is a likely thing to filter");
}

CASE(Announcer, "rfc8966/4.1.5/ipv6-lengths-around-octets", "IPv6 prefix lengths need not be multiples of 8",
     "8966-4.1.5-prefix-size 8966-C-prefix-not-narrowed") {
  must(relays({ipv6(0xffff, 49), ipv6(0xffff, 63), ipv6(0xffff, 65, ~0ULL), ipv6(0xffff, 127, ~0ULL)}));
}

CASE(Announcer, "rfc8966/4.1.5/ipv6-host-route", "An IPv6 prefix may have all 128 bits",
     "8966-4.1.5-prefix-size 8966-4.1.4-ae-ipv6") {
  must(relays({ipv6(0xa, 128, 0x0102'0304'0506'0708)}));
}

CASE(Ipv4Announcer, "rfc8966/4.1.5/ipv4-default-route", "An IPv4 prefix of length 0 has no octets",
     "8966-4.1.5-prefix-size 8966-4.1.4-ae-ipv4") {
  should(relays({prefix("0.0.0.0/0")}),
         "appendix C allows filtering, and a default route is a likely thing to filter");
}

CASE(Ipv4Announcer, "rfc8966/4.1.5/ipv4-lengths-around-octets",
     "IPv4 prefix lengths need not be multiples of 8", "8966-4.1.5-prefix-size 8966-C-prefix-not-narrowed") {
  must(relays({ipv4(31, 15), ipv4(31, 17), ipv4(31, 25, 255), ipv4(31, 31, 255)}));
}

CASE(Ipv4Announcer, "rfc8966/4.1.5/ipv4-host-route", "An IPv4 prefix may have all 32 bits",
     "8966-4.1.5-prefix-size 8966-4.1.4-ae-ipv4") {
  must(relays({ipv4(16, 32, 9)}));
}

CASE(Carrier, "rfc8966/4.6.3/reserved-ignored", "An Acknowledgment Request's Reserved field is disregarded",
     "8966-4.6.3-reserved") {
  must(acts_on(TlvType::ack_request, with_reserved_ones));
}

CASE(Carrier, "rfc8966/4.6.5/unknown-flags-ignored", "A Hello's undefined flags are disregarded",
     "8966-4.6.5-unknown-flags") {
  must(acts_on(TlvType::hello, [](const RawTlv& hello) { return hello.flags(0x7fff); }));
}

CASE(Carrier, "rfc8966/4.6.6/reserved-ignored", "An IHU's Reserved field is disregarded",
     "8966-4.6.6-reserved") {
  must(acts_on(TlvType::ihu, with_reserved_ones));
}

CASE(Carrier, "rfc8966/4.6.6/full-ipv6-address", "An IHU may name the target in address encoding 2",
     "8966-4.1.4-link-local-in-full 8966-4.6.6-address 8966-4.1.4-ae-ipv6") {
  bed.require_outside(Mode::ipv4_transport);
  should(acts_on(TlvType::ihu,
                 [&](const RawTlv& /*usual*/) {
                   return ihu(Ae::ipv6, peer.target_address(), unreachable, 10min);
                 }),
         "it is lawful, but the RFC steers senders to encoding 3");
}

CASE(Relay, "rfc8966/4.6.6/wildcard-address", "A unicast IHU may leave the address out",
     "8966-4.6.6-wildcard-address 8966-4.1.4-ae-wildcard") {
  peer.pause_ihus();
  peer.send({.body = {ihu(Ae::wildcard, {}, unreachable, 10min)}, .unicast = true});
  must(observer.loses(canary));
}

CASE(Carrier, "rfc8966/4.6.6/other-address-ignored",
     "An IHU for an address that differs in one bit is not for the target", "8966-4.6.6-address") {
  bed.require_outside(Mode::ipv4_transport);
  for (const std::size_t octet : {8, 15}) {
    Address other = peer.target_address();
    other.octets[octet] ^= 0x40;
    must(ignores(TlvType::ihu,
                 [&](const RawTlv& /*usual*/) { return ihu(Ae::link_local, other, unreachable, 10min); }));
  }
}

CASE(Carrier, "rfc8966/4.6.6/unknown-ae-ignored", "An IHU in an unknown address encoding is ignored",
     "8966-4.6.6-unknown-ae") {
  must(ignores(TlvType::ihu, [](const RawTlv& tlv) { return tlv.ae(unknown_ae); }));
}

CASE(Relay, "rfc8966/4.6.6/unknown-ae-spares-packet",
     "An IHU in an unknown address encoding does not end the packet", "8966-4.6.6-unknown-ae") {
  peer.send(peer.ihu().ae(unknown_ae), router_id(origin_a), update(prefix_a));
  must(observer.learns(prefix_a));
}

CASE(Pair, "rfc8966/4.6.6/rxcost-reports-lost-hellos",
     "Once a neighbour's Hellos have stopped, no IHU tells it otherwise", "8966-4.6.6-rxcost") {
  const Metric before = peer.fresh_ihu().as<Ihu>().rxcost;
  const auto no_worse = [before](const Heard& heard) { return heard.as<Ihu>().rxcost <= before; };
  peer.habits.hellos = false;
  bed.wait(100s);
  bed.look_back_to(bed.here());
  must(peer.never_hears(an_ihu(peer.address()).where("with its old rxcost", no_worse), 3 * bed.patience()));
  should(peer.is_never_heard(), "how lost Hellos enter the rxcost is local policy");
}

CASE(Relay, "rfc8966/4.6.7/reserved-ignored", "A Router-Id TLV's Reserved field is disregarded",
     "8966-4.6.7-reserved") {
  peer.send(router_id(origin_b).reserved_ones(), update(prefix_a));
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Ipv4Relay, "rfc8966/4.6.8/reserved-ignored", "A Next Hop TLV's Reserved field is disregarded",
     "8966-4.6.8-reserved") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)).reserved_ones(), update(ipv4_a));
  must(observer.learns(ipv4_a));
}

CASE(Carrier, "rfc8966/4.6.9/unknown-flags-ignored", "An Update's undefined flags are disregarded",
     "8966-4.6.9-unknown-flags") {
  must(acts_on(TlvType::update, [](const RawTlv& tlv) { return tlv.flags(0x3f); }));
}

CASE(Relay, "rfc8966/4.6.9/stray-bits-cleared", "Bits beyond Plen are cleared",
     "8966-4.6.9-bits-beyond-plen") {
  // A target that filters such prefixes (appendix C) refuses this one too.
  peer.send(router_id(origin_a), update(ipv6(0x0b00, 60)));
  skip_unless(observer.learns(ipv6(0x0b00, 60)), filtered);
  peer.send(router_id(origin_a), update(ipv6(0x0a0f)).plen(60));
  must(observer.learns(ipv6(0x0a00, 60)));
  peer.send(router_id(origin_a), retraction(ipv6(0x0a01)).plen(60));
  must(observer.loses(ipv6(0x0a00, 60)));
}

CASE(Ipv4Relay, "rfc8966/4.6.9/stray-ipv4-bits-cleared", "The bits of an IPv4 prefix beyond Plen are cleared",
     "8966-4.6.9-bits-beyond-plen") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), update(ipv4(17, 25, 0x80)));
  skip_unless(observer.learns(ipv4(17, 25, 0x80)), filtered);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), update(ipv4(16, 32, 0xff)).plen(25));
  must(observer.learns(ipv4(16, 25, 0x80)));
}

CASE(Announcer, "rfc8966/4.6.9/ipv6-plen-too-long", "An IPv6 Update with a Plen of 129 gives no route",
     "8966-4.1.4-ae-ipv6") {
  must(makes_nothing_of(update(ipv6(0xa, 128, 1)).plen(129).with(sub_pad1())));
}

CASE(Ipv4Announcer, "rfc8966/4.6.9/ipv4-plen-too-long", "An IPv4 Update with a Plen of 33 gives no route",
     "8966-4.1.4-ae-ipv4") {
  must(makes_nothing_of(update(ipv4(16, 32, 1)).plen(33).with(sub_pad1())));
}

CASE(Announcer, "rfc8966/4.6.9/unknown-ae-ignored", "An Update in an unknown address encoding is ignored",
     "8966-4.6.9-unknown-ae") {
  must(makes_nothing_of(update(prefix_a).ae(unknown_ae)));
}

CASE(Relay, "rfc8966/4.6.9/unknown-ae-spares-packet",
     "An Update in an unknown encoding disturbs neither the default prefix nor later TLVs",
     "8966-4.6.9-unknown-ae 8966-4.5-default-prefix") {
  peer.send(router_id(origin_a), update(prefix_a).flags(Update::prefix_flag),
            update(ipv6(0x0b0b)).ae(unknown_ae).flags(Update::prefix_flag), update(prefix_c).omitting(7));
  must(observer.learns(prefix_c));
}

CASE(Relay, "rfc8966/4.6.9/infinite-interval",
     "A route with an Interval of 0xFFFF lasts without being repeated", "8966-4.6.9-interval-infinite") {
  bed.takes(16min);
  peer.announce(prefix_a, {.interval = infinite_interval});
  control(observer.learns(prefix_a));
  must(observer.keeps(prefix_a, 15min));
}

CASE(Relay, "rfc8966/4.6.9/retraction-without-router-id", "A retraction needs no router-id",
     "8966-4.6.9-retraction") {
  peer.send(retraction(canary));
  must(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.6.9/retraction-with-other-router-id",
     "A retraction counts whichever router-id is in effect", "8966-4.6.9-retraction") {
  peer.send(router_id(origin_b), retraction(canary));
  must(observer.loses(canary));
}

CASE(Ipv4Announcer, "rfc8966/4.6.9/retraction-without-next-hop", "An IPv4 retraction needs no next hop",
     "8966-4.6.9-retraction") {
  control(relays({ipv4_a}));
  peer.send(router_id(origin_a), retraction(ipv4_a));
  should(observer.loses(ipv4_a), "the rule that voids an Update without a next hop names no exception");
}

CASE(Announcer, "rfc8966/4.6.9/wildcard-retraction",
     "A wildcard retraction withdraws all of its sender's routes", "8966-4.6.9-wildcard-retraction") {
  control(relays({prefix_a}));
  peer.send(wildcard_retraction());
  must(observer.loses(prefix_a));
  must(observer.loses(canary));
}

CASE(Ipv4Announcer, "rfc8966/4.6.9/wildcard-retraction-covers-ipv4",
     "A wildcard retraction withdraws IPv4 routes too", "8966-4.6.9-wildcard-retraction") {
  control(relays({ipv4_a}));
  peer.send(wildcard_retraction());
  must(observer.loses(ipv4_a));
}

CASE(Announcer, "rfc8966/4.6.9/routes-after-wildcard-retraction",
     "Updates that follow a wildcard retraction in its packet stand", "8966-4.6.9-wildcard-retraction") {
  peer.send(wildcard_retraction(), router_id(origin_a), update(prefix_a));
  bed.wait(bed.patience());
  must(observer.learns(prefix_a));
}

CASE(Announcer, "rfc8966/4.6.9/finite-wildcard-ignored", "A wildcard Update with a finite metric is ignored",
     "8966-4.6.9-wildcard-finite-ignored") {
  must(makes_nothing_of(wildcard_retraction().metric(usual_metric)));
  must(observer.keeps(canary));
}

CASE(Relay, "rfc8966/4.6.9/wildcard-with-plen-ignored",
     "A wildcard retraction with a nonzero Plen is ignored", "8966-4.6.9-wildcard-lengths-ignored") {
  peer.send(wildcard_retraction().plen(8).with(sub_pad1()));
  must(observer.keeps(canary));
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.6.9/wildcard-with-omitted-ignored",
     "A wildcard retraction with a nonzero Omitted is ignored", "8966-4.6.9-wildcard-lengths-ignored") {
  peer.send(router_id(origin_a), update(prefix_a).flags(Update::prefix_flag),
            wildcard_retraction().set(Field::omitted, 1));
  must(observer.keeps(canary));
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
}

CASE(Relay, "rfc8966/4.6.10/unknown-ae-spares-packet",
     "A request in an unknown address encoding does not end the packet",
     "8966-4.6.10-prefix 8966-4.6.11-prefix") {
  peer.send(route_request(prefix_b).ae(unknown_ae),
            seqno_request(prefix_b, origin_a, usual_seqno).ae(unknown_ae), router_id(origin_a),
            update(prefix_a));
  should(observer.learns(prefix_a), "only appendix D says what becomes of a request in an unknown encoding");
}

CASE(Pair, "rfc8966/4.6.10/host-prefix", "A Route Request may name a prefix of 128 bits",
     "8966-4.6.10-prefix") {
  const Prefix host = ipv6(0xa, 128, 0x0102'0304'0506'0708);
  observer.send(route_request(prefix_a), route_request(host));
  control_answer(observer.hears(a_retraction(prefix_a), bed.cycle()));
  must_answer(observer.hears(a_retraction(host), bed.cycle()));
}

CASE(Carrier, "rfc8966/4.6.11/reserved-ignored", "A Seqno Request's Reserved field is disregarded",
     "8966-4.6.11-reserved") {
  must(acts_on(TlvType::seqno_request, with_reserved_ones));
}

}  // namespace babelspec::script
