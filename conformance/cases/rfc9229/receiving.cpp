// Section 2.2: Updates in AE 4, and their next hops.

#include "conformance/cases/fixtures/via.hpp"

namespace babelspec::script {
namespace {

// The Next Hop TLVs ahead of an Update in AE 4, given the addresses of two other neighbours. They end up at
// the first of those, or else at the packet's source.
struct HopList {
  std::string_view name;
  std::string_view words;
  std::function<std::vector<RawTlv>(const Neighbour& named, const Neighbour& decoy)> tlvs;
  bool moves;
};

using Hops = std::vector<RawTlv>;

const std::vector<HopList> hop_lists{
    {"is-source", "is the packet's source", [](auto&, auto&) { return Hops{}; }, false},
    {"from-tlv", "is that of a Next Hop TLV",
     [](auto& named, auto&) { return Hops{next_hop(named.address())}; }, true},
    {"from-last-tlv", "is that of the last Next Hop TLV",
     [](auto& named, auto& decoy) { return Hops{next_hop(decoy.address()), next_hop(named.address())}; },
     true},
    {"not-ipv4", "is not that of an IPv4 Next Hop TLV",
     [](auto&, auto& decoy) { return Hops{next_hop(decoy.address(Family::ipv4))}; }, false},
    {"outlasts-ipv4", "outlasts an IPv4 Next Hop TLV",
     [](auto& named, auto& decoy) {
       return Hops{next_hop(named.address()), next_hop(decoy.address(Family::ipv4))};
     },
     true},
};

struct Crossed {
  std::string_view name;
  std::string_view words;
  bool announced_via_ipv6;
  Ae retracted_in;
};

const std::vector<Crossed> crossings{{"ae-4-by-ae-4", "in AE 4 is retracted in AE 4", true, Ae::v4_via_v6},
                                     {"ae-4-by-ae-1", "in AE 4 is retracted in AE 1", true, Ae::ipv4},
                                     {"ae-1-by-ae-4", "in AE 1 is retracted in AE 4", false, Ae::v4_via_v6}};

using ViaOverIpv4 = With<Relay, Feature::ipv4, Feature::v4_via_v6, Feature::ipv4_transport>;

}  // namespace

CASE(Via, "rfc9229/2.2/route-learnt", "An Update in AE 4 gives an IPv4 route", "9229-2.2-as-ipv4-route") {
  peer.announce(ipv4_a, {.metric = 700, .seqno = {77}, .origin = origin_b, .via_ipv6 = true});
  must(observer.learns(
      a_route(ipv4_a).from(origin_b).seqno({77}).metric_at_least(700).metric_below(710 + link_cost)));
}

CASES(KernelVia, hop_lists, "rfc9229/2.2/next-hop-{}", "The next hop of an Update in AE 4 {}",
      "9229-2.2-ipv6-next-hop 9229-2.2-uninstallable-not-selected") {
  const Neighbour& named = bed.neighbour(link0);
  RawPacket packet{row.tlvs(named, bed.neighbour(link0))};
  packet.body.insert(packet.body.end(), {router_id(origin_a), in_ae_4(update(ipv4_a))});
  peer.send(packet);
  must(bed.forwards(ipv4_a, (row.moves ? named : peer).address()));
}

CASE(KernelVia, "rfc9229/2.2/next-hop-in-ae-2", "The next hop of an Update in AE 4 may be given in AE 2",
     "9229-2.2-ipv6-next-hop") {
  const Neighbour& named = bed.neighbour(link0);
  peer.send(next_hop(Ae::ipv6, named.address()), router_id(origin_a), in_ae_4(update(ipv4_a)));
  should(bed.forwards(ipv4_a, named.address()), "a link-local address in AE 2 is lawful, but discouraged");
}

CASE(KernelVia, "rfc9229/2.2/each-encoding-its-next-hop",
     "In one packet, AE 1 and AE 4 each take their own next hop", "9229-2.2-ipv6-next-hop") {
  const Prefix third = ipv4(18);
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), update(ipv4_a),
            in_ae_4(update(ipv4_b)), update(third));
  must(bed.forwards(ipv4_b, peer.address(Family::ipv6)));
  must(bed.forwards(ipv4_a, peer.address(Family::ipv4)));
  must(bed.forwards(third, peer.address(Family::ipv4)));
}

CASE(Via, "rfc9229/2.2/ae-1-takes-no-ipv6-next-hop", "An Update in AE 1 still needs an IPv4 next hop",
     "8966-4.5-next-hop") {
  peer.send(router_id(origin_a), in_ae_4(update(ipv4_b)), update(ipv4_a));
  must(observer.never_learns(ipv4_a));
  establish(ipv4_b);
}

CASE(ViaOverIpv4, "rfc9229/2.2/no-ipv6-next-hop-ignored",
     "Over IPv4, an Update in AE 4 needs an IPv6 Next Hop TLV", "9229-2.2-no-next-hop-ignored") {
  peer.send(router_id(origin_a), in_ae_4(update(ipv4_a)));
  must(observer.never_learns(ipv4_a));
  peer.announce(ipv4_a, {.via_ipv6 = true});
  control(observer.learns(ipv4_a));
}

CASES(Via, crossings, "rfc9229/2.2/retraction-of-{}", "A route {}, with no next hop",
      "9229-2.1-retractions-alike") {
  establish(ipv4_a, {.interval = rarely, .via_ipv6 = row.announced_via_ipv6});
  peer.forget(ipv4_a);
  peer.send(router_id(origin_a), retraction(ipv4_a).ae(row.retracted_in));
  must(observer.loses(ipv4_a));
}

CASE(Via, "rfc9229/2.2/retraction-needs-no-router-id", "A retraction in AE 4 needs no router-id",
     "9229-2.1-retractions-alike") {
  establish(ipv4_a, {.interval = rarely, .via_ipv6 = true});
  peer.forget(ipv4_a);
  peer.send(in_ae_4(retraction(ipv4_a)));
  must(observer.loses(ipv4_a));
}

CASE(Via, "rfc9229/2.2/wildcard-retracts-route", "A wildcard retraction takes away a v4-via-v6 route",
     "9229-2.2-as-ipv4-route") {
  establish(ipv4_a, {.interval = rarely, .via_ipv6 = true});
  peer.forget(ipv4_a);
  peer.send(wildcard_retraction());
  control(observer.loses(canary));
  must(observer.loses(ipv4_a));
}

CASE(KernelVia, "rfc9229/2.2/lost-route-uninstalled",
     "A v4-via-v6 route that is retracted leaves the forwarding table", "9229-2.1-retractions-alike") {
  establish(ipv4_a);
  control(bed.forwards(ipv4_a, peer.address(Family::ipv6)));
  peer.retract(ipv4_a);
  control(observer.loses(ipv4_a));
  bed.wait(bed.patience());
  must(bed.does_not_forward(ipv4_a));
}

CASE(KernelVia, "rfc9229/2.2/neighbour-changes-encoding",
     "A neighbour's route follows it from AE 1 to AE 4 and back", "9229-2.2-ipv6-next-hop") {
  establish(ipv4_a, {});
  for (const Family family : {Family::ipv6, Family::ipv4}) {
    peer.announce(ipv4_a, {.via_ipv6 = family == Family::ipv6});
    should(bed.forwards(ipv4_a, peer.address(family), bed.cycle()),
           "RFC 8966 does not list the next hop among what an Update replaces");
  }
}

CASE(KernelVia, "rfc9229/2.2/encodings-compete",
     "Routes in AE 1 and AE 4 to one prefix take each other's place", "9229-2.2-as-ipv4-route") {
  Neighbour& rival = bed.neighbour(link2);
  establish(ipv4_a, {});
  rival.announce(ipv4_a, {.via_ipv6 = true});
  peer.retract(ipv4_a);
  must(bed.forwards(ipv4_a, rival.address(Family::ipv6)));
  peer.announce(ipv4_a);
  rival.retract(ipv4_a);
  must(bed.forwards(ipv4_a, peer.address(Family::ipv4)));
}

CASE(Via, "rfc9229/2.2/one-feasibility-distance", "A route in AE 4 is bound by the distance of one in AE 1",
     "9229-2.2-as-ipv4-route") {
  Neighbour& rival = bed.neighbour(link2, {.answers = false});
  establish(ipv4_a, {});
  rival.announce(ipv4_a, {.metric = 5000, .via_ipv6 = true});
  peer.retract(ipv4_a);
  must(observer.never_learns(a_route(ipv4_a).metric_at_least(5000), bed.patience()));
  rival.announce(ipv4_a, {.metric = 5000, .seqno = usual_seqno + 1, .via_ipv6 = true});
  control(observer.learns(a_route(ipv4_a).metric_at_least(5000)));
}

}  // namespace babelspec::script
