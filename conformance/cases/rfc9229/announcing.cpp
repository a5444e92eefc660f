// Sections 2.1 and 2.3: what the target sends, and requests.

#include "conformance/cases/fixtures/bulk.hpp"
#include "conformance/cases/fixtures/via.hpp"

namespace babelspec::script {
namespace {

struct BareOwner : With<Script, Feature::ipv4, Feature::v4_via_v6> {
  using With::With;

  Bed& prepared() {
    bed.originate(ipv4_a);
    use_no_ipv4(bed, link0);
    return bed;
  }

  Neighbour& asker = prepared().neighbour(link0);
};

struct BareBulk : With<Bulk, Feature::ipv4, Feature::v4_via_v6> {
  BareBulk(Bed& its_bed, Notebook& its_notebook)
      : With((use_no_ipv4(its_bed, link1), its_bed), its_notebook) {}
};

struct Encoding {
  std::string_view name;
  std::string_view words;
  Ae ae;
};

const std::vector<Encoding> encodings{{"ae-1", "AE 1", Ae::ipv4}, {"ae-4", "AE 4", Ae::v4_via_v6}};

Pattern via_its_ipv6_address(const Pattern& route) {
  return route.encoded_as(Ae::v4_via_v6).where("through its IPv6 address", [](const Heard& heard) {
    return heard.as<Update>().next_hop == heard.frame->from->link_local;
  });
}

Observation answers_unlike_a_timer(Via& it, const RawTlv& request, const Pattern& answer) {
  it.bed.wait(it.bed.patience());
  return it.at_least_once(3, [&](int /*trial*/) {
    it.bed.wait(it.bed.update_interval() / 20);
    it.observer.send({.body = {request}, .unicast = true});
    return it.observer.hears(answer, it.quiet_window());
  });
}

}  // namespace

CASES(ViaToBare, encodings, "rfc9229/2.1/route-from-{}-announced",
      "A route that came in {} goes out in AE 4 where there is no IPv4 address",
      "9229-2.1-announced-without-ipv4") {
  peer.announce(ipv4_a, {.origin = origin_b, .via_ipv6 = row.ae == Ae::v4_via_v6});
  must(observer.learns(via_its_ipv6_address(a_route(ipv4_a).from(origin_b).seqno(usual_seqno))));
  bed.wait(bed.patience());
  bed.look_back_to(bed.here());
  must(observer.hears(via_its_ipv6_address(a_route(ipv4_a)), bed.cycle()));
}

CASE(BareOwner, "rfc9229/2.1/own-prefix-announced",
     "An IPv4 prefix of the target's own goes out in AE 4 where there is no IPv4 address",
     "9229-2.1-announced-without-ipv4") {
  must(asker.learns(via_its_ipv6_address(a_route(ipv4_a))));
}

CASE(ViaAllBare, "rfc9229/2.1/relayed-with-no-ipv4-address",
     "A router with no IPv4 address at all relays IPv4 routes",
     "9229-2.1-announced-without-ipv4 9229-2.2-as-ipv4-route") {
  peer.announce(ipv4_a, {.via_ipv6 = true});
  must(observer.learns(via_its_ipv6_address(a_route(ipv4_a))).under("9229-2.1-announced-without-ipv4"));
  if (bed.target().supports(Feature::forwarding_table))
    must(bed.forwards(ipv4_a, peer.address(Family::ipv6)));
}

CASE(ViaToBare, "rfc9229/2.1/loss-announced",
     "The loss of a route is announced where there is no IPv4 address",
     "9229-2.1-retractions-alike 8966-3.7.2-retraction-triggered") {
  establish(ipv4_a);
  bed.wait(bed.patience());
  peer.retract(ipv4_a);
  must(observer.loses(ipv4_a));
  establish(ipv4_b);
  bed.wait(bed.patience());
  peer.retract(ipv4_b);
  should(observer.hears(a_retraction(ipv4_b)));
}

CASES(Via, encodings, "rfc9229/2.1/ordinary-preferred-from-{}",
      "A route that came in {} goes out in AE 1 alone where there is an IPv4 address",
      "9229-2.1-ordinary-preferred 9229-2.1-not-both") {
  establish(ipv4_a, {.via_ipv6 = row.ae == Ae::v4_via_v6});
  should(observer.hears(a_route(ipv4_a).encoded_as(Ae::ipv4), bed.cycle()));
  should(observer.never_hears(a_route(ipv4_a).encoded_as(Ae::v4_via_v6), bed.cycle())
             .under("9229-2.1-not-both"));
}

CASE(Via, "rfc9229/2.1/address-lost", "When a link loses its IPv4 address, its IPv4 routes go on in AE 4",
     "9229-2.1-announced-without-ipv4") {
  establish(ipv4_a);
  bed.remove_ipv4_address(link1);
  must(observer.learns(via_its_ipv6_address(a_route(ipv4_a)), Bed::time_to_notice));
}

CASE(ViaToBare, "rfc9229/2.1/address-gained",
     "When a link gains an IPv4 address, its IPv4 routes go on in AE 1", "9229-2.1-ordinary-preferred") {
  establish(ipv4_a);
  bed.renumber(link1, Family::ipv4);
  should(observer.learns(a_route(ipv4_a).encoded_as(Ae::ipv4), Bed::time_to_notice));
}

CASE(BareBulk, "rfc9229/4.1/full-packets",
     "A large dump of routes in AE 4 and AE 2 is whole and within the MTU",
     "9229-4.1-own-compression-state 8966-4-size-limit") {
  offer_routes();
  must(packets_fit().under("8966-4-size-limit"));
  must(passes_all_on());
}

CASES(ViaToBare, encodings, "rfc9229/2.3/route-request-in-{}",
      "A Route Request in {} is answered where there is no IPv4 address", "9229-2.3-requests-alike") {
  bed.rely_on(Basic::answers);
  establish(ipv4_a);
  must(answers_unlike_a_timer(*this, route_request(ipv4_a).ae(row.ae), a_route(ipv4_a)));
  observer.send(route_request(ipv4_b).ae(row.ae));
  must(observer.hears(a_retraction(ipv4_b), bed.cycle()));
}

CASE(Via, "rfc9229/2.3/route-request-for-ordinary-route",
     "A Route Request in AE 4 is answered with a route that came in AE 1", "9229-2.3-requests-alike") {
  establish(ipv4_a, {});
  must(answers_unlike_a_timer(*this, in_ae_4(route_request(ipv4_a)), a_route(ipv4_a)));
}

CASES(ViaAllBare, encodings, "rfc9229/2.3/seqno-request-in-{}",
      "A Seqno Request in {} for a v4-via-v6 route is forwarded, in AE 1",
      "9229-2.3-requests-alike 9229-2.3-requests-in-ae-1") {
  establish(ipv4_a);
  observer.send({.body = {seqno_request(ipv4_a, origin_a, usual_seqno + 1).ae(row.ae)}, .unicast = true});
  must(peer.hears(a_seqno_request(ipv4_a).from(origin_a).seqno(usual_seqno + 1)));
  should(peer.hears(a_seqno_request(ipv4_a).encoded_as(Ae::ipv4)));
}

CASE(Via, "rfc9229/2.3/satisfied-seqno-request-answered",
     "A Seqno Request in AE 4 that a route satisfies is answered", "9229-2.3-requests-alike") {
  establish(ipv4_a, {});
  must(answers_unlike_a_timer(*this, in_ae_4(seqno_request(ipv4_a, origin_a, usual_seqno)), a_route(ipv4_a)));
}

CASE(BareOwner, "rfc9229/2.3/own-seqno-increased",
     "A Seqno Request in AE 4 for the target's own prefix raises its seqno", "9229-2.3-requests-alike") {
  bed.rely_on(Basic::raises_seqno);
  const Update first = control(asker.learns(ipv4_a))->as<Update>();
  asker.send(in_ae_4(seqno_request(ipv4_a, *first.router_id, first.seqno + 1)));
  must(asker.learns(a_route(ipv4_a).seqno(first.seqno + 1)));
}

CASE(ViaAllBare, "rfc9229/2.3/own-requests-in-ae-1",
     "When it starves of a v4-via-v6 route, the target asks in AE 1", "9229-2.3-requests-in-ae-1") {
  establish(ipv4_a);
  Neighbour& rival = bed.neighbour(link2);
  rival.announce(ipv4_a, {.metric = usual_metric + 1, .via_ipv6 = true});
  bed.wait(1s);
  rival.announce(ipv4_a, {.metric = 5000, .interval = Interval::of(4s), .via_ipv6 = true});
  peer.retract(ipv4_a);
  control(rival.hears(a_seqno_request(ipv4_a)));
  should(rival.never_hears(a_seqno_request(ipv4_a).encoded_as(Ae::v4_via_v6)));
}

CASE(ViaToBare, "rfc9229/2.3/dump-has-ipv4-routes",
     "Where there is no IPv4 address, a wildcard request draws IPv4 routes too", "9229-2.3-dump") {
  establish(ipv4_a);
  bed.wait(bed.patience());
  const Mark start = bed.here();
  for (int count = 0; count < 32; ++count, bed.wait(bed.update_interval() / 8))
    observer.send(wildcard_request());
  const auto count = [&](const Prefix& prefix) {
    return static_cast<double>(observer.heard(a_route(prefix), start).size());
  };
  if (count(canary) < 8) skip("the target shows no reaction to a wildcard request");
  should(at_least("a number of Updates for the IPv4 route", count(ipv4_a), count(canary) - 1));
}

}  // namespace babelspec::script
