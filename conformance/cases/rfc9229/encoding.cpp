// Sections 4 and 5: AE 4 on the wire, for a target that has it and for one that may not.

#include "conformance/cases/fixtures/sourced.hpp"
#include "conformance/cases/fixtures/via.hpp"

namespace babelspec::script {
namespace {

RawTlv as_default(const RawTlv& tlv) { return tlv.flags(Update::prefix_flag); }

// Two prefixes that start differently, and for each another that differs from it in its last octet only.
struct Compressible {
  explicit Compressible(const Script& it)
      : first(it.ipv4(20, 32, 1)),
        second(it.ipv4(21, 32, 1)),
        like_first(it.ipv4(20, 32, 2)),
        like_second(it.ipv4(21, 32, 3)) {}

  Prefix first;
  Prefix second;
  Prefix like_first;
  Prefix like_second;
};

struct Neither : With<Relay, Feature::ipv4> {
  Neither(Bed& its_bed, Notebook& its_notebook)
      : With((its_bed.require_outside(Mode::ipv4_transport), its_bed), its_notebook) {}
};

using KernelNeither = With<Neither, Feature::forwarding_table>;
using SourcedVia = With<Via, Feature::source_specific>;

}  // namespace

CASE(Via, "rfc9229/4.1/every-prefix-length", "A prefix in AE 4 may have any length up to 32",
     "9229-4.1-prefix-as-ipv4") {
  std::vector<Prefix> prefixes;
  for (const unsigned plen : {8, 9, 16, 17, 23, 24, 25, 31, 32}) {
    prefixes.push_back(ipv4(0x9f, plen, 0xff));
    peer.announce(prefixes.back(), {.via_ipv6 = true});
  }
  for (const Prefix& each : prefixes) must(observer.learns(each));
}

CASE(Via, "rfc9229/4.1/default-route", "A Plen of 0 in AE 4 is the IPv4 default route",
     "9229-4.1-prefix-as-ipv4") {
  const Prefix everywhere = prefix("0.0.0.0/0");
  peer.announce(everywhere, {.via_ipv6 = true});
  must(observer.never_learns(prefix("::/0")));
  should(observer.learns(everywhere), "a filter may refuse a default route");
  peer.retract(everywhere);
  must(observer.keeps(canary, bed.patience()));
}

CASE(Via, "rfc9229/4.1/overlong-prefix-ignored", "An Update in AE 4 with a Plen beyond 32 gives no route",
     "9229-4.1-prefix-as-ipv4") {
  for (const std::uint8_t plen : Bytes{33, 64, 128}) {
    RawTlv overlong = in_ae_4(update(ipv4(16, 32, 1))).plen(plen);
    overlong.body.resize(10 + (plen + 7) / 8);
    peer.send(router_id(origin_b), overlong);
  }
  should(observer.never_hears(any_route().from(origin_b), bed.cycle()),
         "the RFC does not say what becomes of such an Update");
  establish(ipv4_a);
}

CASE(Via, "rfc9229/4.1/prefix-compressed", "An Update in AE 4 can omit octets of the default prefix",
     "9229-4.1-own-compression-state") {
  const Compressible routes(*this);
  peer.send(router_id(origin_a), as_default(in_ae_4(update(routes.first))),
            in_ae_4(update(routes.like_first)).omitting(3));
  must(observer.learns(routes.like_first));
}

CASE(Via, "rfc9229/4.1/default-prefixes-apart", "AE 1, AE 2 and AE 4 each keep their own default prefix",
     "9229-4.1-own-compression-state") {
  const Compressible routes(*this);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), as_default(update(prefix_a)),
            as_default(in_ae_4(update(routes.first))), as_default(update(routes.second)),
            in_ae_4(update(routes.like_first)).omitting(3), as_default(in_ae_4(update(routes.first))),
            update(routes.like_second).omitting(3), update(prefix_b).omitting(7));
  for (const Prefix& each : {routes.like_first, routes.like_second, prefix_b}) must(observer.learns(each));
}

CASE(Via, "rfc9229/4.1/ae-4-borrows-no-default",
     "An Update in AE 4 cannot omit octets of AE 1's default prefix", "9229-4.1-own-compression-state") {
  const Compressible routes(*this);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), as_default(update(routes.first)),
            router_id(origin_b), in_ae_4(update(routes.like_first)).omitting(3));
  must(observer.never_hears(any_route().from(origin_b), bed.cycle()));
  establish(routes.like_first);
}

CASE(Via, "rfc9229/4.1/ae-1-borrows-no-default",
     "An Update in AE 1 cannot omit octets of AE 4's default prefix", "9229-4.1-own-compression-state") {
  const Compressible routes(*this);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)),
            as_default(in_ae_4(update(routes.first))), router_id(origin_b),
            update(routes.like_first).omitting(3));
  must(observer.never_hears(any_route().from(origin_b), bed.cycle()));
  establish(routes.like_first, {});
}

CASE(Via, "rfc9229/4.2/router-id-flag", "The Router-Id flag works in AE 4 as it does in AE 1",
     "9229-2.2-as-ipv4-route") {
  const Prefix host = ipv4(16, 32, 9);
  peer.send(router_id(origin_a), in_ae_4(update(host)).flags(Update::router_id_flag));
  must(observer.learns(a_route(host).from({load<std::uint32_t>(host.address.octets, 0)})));
}

CASE(Via, "rfc9229/4.2/sub-tlvs-found", "The sub-TLVs of an Update in AE 4 start where its prefix ends",
     "9229-4.1-prefix-as-ipv4 8966-4.4-mandatory") {
  peer.send(router_id(origin_a), in_ae_4(update(ipv4_a)).with(unknown_optional()),
            in_ae_4(update(ipv4_b)).with(unknown_mandatory()));
  must(observer.learns(ipv4_a));
  must(observer.never_learns(ipv4_b).under("8966-4.4-mandatory"));
}

CASE(SourcedVia, "rfc9229/4.2/source-prefix-is-ipv4",
     "An Update in AE 4 with a source prefix is ignored or kept as it is, and gives no plain route",
     "9079-4-unforwardable-ignored 9079-7.1-format") {
  const RouteName name{ipv4_a, ipv4(18, 23)};
  peer.announce(name, {.via_ipv6 = true});
  establish(ipv4_b);
  must(observer.never_hears(any_route_to(ipv4_a).where("and another source prefix or none",
                                                       [&](const Heard& heard) {
                                                         return heard.as<Update>().source_prefix !=
                                                                name.source;
                                                       }),
                            bed.cycle()));
}

CASE(Via, "rfc9229/4.2/ihu-ignored", "An IHU in AE 4 is ignored", "9229-4.2-address-in-ae-4-ignored") {
  peer.pause_ihus();
  const Port& target = bed.port(link0);
  for (const Address& address : {target.ipv4, target.link_local})
    peer.send({.body = {ihu(Ae::v4_via_v6, address, unreachable, 10min)}, .unicast = true});
  must(observer.keeps(canary, bed.patience()));
  peer.send(peer.ihu().rxcost(unreachable));
  control(observer.loses(canary));
}

CASE(KernelVia, "rfc9229/4.2/next-hop-ignored", "A Next Hop in AE 4 changes neither next hop",
     "9229-4.2-address-in-ae-4-ignored") {
  const Neighbour& decoy = bed.neighbour(link0);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)),
            next_hop(Ae::v4_via_v6, decoy.address(Family::ipv4)), update(ipv4_a), in_ae_4(update(ipv4_b)),
            update(prefix_a));
  const Observation learnt = observer.learns(prefix_a);
  if (learnt) {
    must(bed.forwards(ipv4_a, peer.address(Family::ipv4)));
    must(bed.forwards(ipv4_b, peer.address(Family::ipv6)));
  }
  should(learnt, "after a TLV that no lawful sender emits, it may give up on the packet");
}

CASE(Via, "rfc9229/4.2/next-hop-serves-no-update", "A Next Hop in AE 4 is no next hop for an Update in AE 1",
     "9229-4.2-address-in-ae-4-ignored") {
  peer.send(router_id(origin_a), next_hop(Ae::v4_via_v6, peer.address(Family::ipv4)), update(ipv4_a));
  must(observer.never_learns(ipv4_a));
  establish(ipv4_a, {});
}

CASE(KernelNeither, "rfc9229/5/route-ignored-or-installed",
     "A route in AE 4 is ignored, or else installed through its IPv6 next hop",
     "9229-5-unextended-ignores 9229-2.2-uninstallable-not-selected") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), in_ae_4(update(ipv4_a)),
            update(ipv4_b));
  must(observer.learns(ipv4_b).under("9229-5-unextended-ignores"));
  if (!observer.never_learns(ipv4_a)) {
    must(bed.forwards(ipv4_a, peer.address(Family::ipv6)));
  } else {
    must(bed.does_not_forward(ipv4_a).under("9229-5-unextended-ignores"));
  }
}

CASE(Neither, "rfc9229/5/default-prefixes-spared",
     "An Update in AE 4, understood or not, leaves the other default prefixes alone",
     "9229-5-unextended-ignores") {
  const Compressible routes(*this);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), as_default(update(prefix_a)),
            as_default(update(routes.first)), as_default(in_ae_4(update(routes.second))),
            update(routes.like_first).omitting(3), update(prefix_b).omitting(7));
  must(observer.learns(routes.like_first));
  must(observer.learns(prefix_b));
}

CASE(Neither, "rfc9229/5/retraction-is-no-wildcard",
     "A retraction in AE 4, understood or not, takes away no other route", "9229-5-unextended-ignores") {
  peer.announce(ipv4_a);
  control(observer.learns(ipv4_a));
  peer.habits.answers = false;
  peer.send(router_id(origin_a), in_ae_4(retraction(ipv4_b)), in_ae_4(retraction(prefix("0.0.0.0/0"))));
  must(observer.keeps(ipv4_a, bed.patience()));
  must(observer.keeps(canary));
}

CASE(Neither, "rfc9229/5/requests-spare-packet",
     "Requests in AE 4, understood or not, do not spoil their packet", "9229-5-unextended-ignores") {
  peer.send(in_ae_4(route_request(ipv4_a)), in_ae_4(seqno_request(ipv4_a, origin_a, usual_seqno)),
            router_id(origin_a), update(prefix_a));
  must(observer.learns(prefix_a));
}

}  // namespace babelspec::script
