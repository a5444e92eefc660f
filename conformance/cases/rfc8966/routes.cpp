// Sections 3.5.2 and 3.5.3: metrics, route acquisition and expiry.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
CASE(Relay, "rfc8966/3.5.2/metric-grows", "A route's metric is larger than the one that was advertised",
     "8966-3.5.2-strictly-monotonic") {
  bed.require_relaying();
  for (const int metric : {0, 255, 32'768}) {
    peer.announce(ipv6(metric), {.metric = metric});
    const Heard& route = *control(observer.learns(ipv6(metric)));
    must(judged(route, route.as<Update>().metric.value > metric, fmt::format("a metric above {}", metric)));
  }
}

CASE(Relay, "rfc8966/3.5.2/metric-does-not-wrap", "A sum beyond 65535 is infinite, not small",
     "8966-3.5.2-strictly-monotonic") {
  peer.announce(prefix_a, {.metric = 65'534});
  must(observer.never_learns(prefix_a));
}

CASE(Relay, "rfc8966/3.5.2/large-metric-is-finite", "A metric of 60000 is finite",
     "8966-3.5.3-route-created 8966-4.1.1-big-endian") {
  peer.announce(prefix_a, {.metric = 60'000});
  should(observer.learns(prefix_a),
         "appendix C allows filtering, and so large a metric is a likely thing to filter");
}

CASE(Relay, "rfc8966/3.5.2/left-distributive", "A larger advertised metric never gives a smaller one",
     "8966-3.5.2-left-distributive") {
  int previous = 0;
  for (const int metric : {1, 2, 255, 256, 1000, 20'000}) {
    peer.announce(ipv6(metric), {.metric = metric});
    control(observer.learns(ipv6(metric)));
    previous =
        should(observer.learns(a_route(ipv6(metric)).metric_at_least(previous)))->as<Update>().metric.value;
  }
}

CASE(Relay, "rfc8966/3.5.2/additive", "The same cost is added to every metric", "8966-3.5.2-additive") {
  peer.announce(prefix_a, {.metric = 5000});
  control(observer.learns(prefix_a));
  should(between("a metric", observer.metric_of(prefix_a), 5000 + link_cost, 5000 + link_cost));
}

CASE(Script, "rfc8966/3.5.3/route-created",
     "A feasible Update for a new prefix creates a route, which is selected",
     "8966-3.5.3-route-created 8966-3.5.3-selection-follows 8966-3.7-selected-routes-advertised") {
  bed.require_relaying();
  Neighbour& peer = bed.neighbour(link0);
  Neighbour& observer = bed.neighbour(link1);
  peer.announce(prefix_a);
  Observation passed_on = observer.learns(prefix_a);
  passed_on.hint =
      "If it is a stub, which passes no route on (appendix E), set stub = true in its target file";
  must(passed_on);
}

CASE(Fork, "rfc8966/3.5.3/metric-updated", "An Update replaces the metric of its route",
     "8966-3.5.3-route-updated") {
  peer.announce(prefix_a, {.metric = 10});
  must(observer.learns(a_route(prefix_a).metric_below(distance(prefix_a))));
}

CASE(Fork, "rfc8966/3.5.3/seqno-updated", "An Update replaces the seqno of its route",
     "8966-3.5.3-route-updated") {
  peer.announce(prefix_a, {.seqno = usual_seqno + 7});
  must(observer.learns(a_route(prefix_a).seqno(usual_seqno + 7)));
}

CASE(Fork, "rfc8966/3.5.3/router-id-updated", "An Update replaces the router-id of its route",
     "8966-3.5.3-route-updated") {
  peer.announce(prefix_a, {.origin = origin_b});
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Fork, "rfc8966/3.5.3/unselected-route-updated",
     "An unfeasible Update does replace a route that is not selected",
     "8966-3.5.3-route-updated 8966-3.6-unfeasible-never-selected") {
  offer_unfeasible(rival, prefix_a);
  peer.retract(prefix_a);
  must(observer.loses(prefix_a));
}

CASE(Fork, "rfc8966/3.5.3/unfeasible-update-not-adopted",
     "An unfeasible Update for the selected route is ignored or unselects it, but is not passed on",
     "8966-3.5.3-unfeasible-unselected 8966-3.6-unfeasible-never-selected") {
  const int unfeasible = distance(prefix_a) + 500;
  peer.announce(prefix_a, {.metric = unfeasible});
  must(observer.never_learns(a_route(prefix_a).metric_at_least(unfeasible), bed.cycle()));
}

CASE(Fork, "rfc8966/3.5.3/unfeasible-router-id-change-unselects",
     "An unfeasible Update that changes the router-id unselects its route",
     "8966-3.5.3-unfeasible-unselected 8966-3.5.3-router-id-change") {
  const int unfeasible = distance(prefix_a) + 500;
  peer.announce(prefix_a, {.seqno = usual_seqno + 50, .origin = origin_b});
  control(observer.learns(a_route(prefix_a).from(origin_b)));
  peer.announce(prefix_a, {.metric = unfeasible});
  must(observer.loses(prefix_a));
}

CASE(Fork, "rfc8966/3.5.3/retraction-from-other-neighbour",
     "A retraction of a route that the sender never had changes nothing",
     "8966-3.5.3-unknown-retraction-ignored 8966-3.2.6-route-identity") {
  rival.retract(prefix_a);
  must(observer.keeps(prefix_a));
}

CASE(Fork, "rfc8966/3.2.6/retraction-matches-plen", "A retraction leaves longer and shorter prefixes alone",
     "8966-3.2.6-route-identity") {
  peer.retract(Prefix::of(prefix_a.address, 63));
  peer.retract(Prefix::of(prefix_a.address, 65));
  must(observer.keeps(prefix_a));
}

CASE(Relay, "rfc8966/3.2.6/retraction-matches-any-next-hop",
     "A retraction counts whichever next hop the route and the retraction have",
     "8966-3.2.6-route-identity 8966-4.6.9-retraction") {
  const RawTlv detour = next_hop(address("fe80::e15e"));
  peer.send(router_id(origin_a), update(prefix_a), update(prefix_c), detour, update(prefix_b),
            update(prefix_c));
  for (const Prefix& each : {prefix_a, prefix_b, prefix_c}) control(observer.learns(each));
  peer.send(router_id(origin_a), retraction(prefix_b), retraction(prefix_c), detour, retraction(prefix_a));
  for (const Prefix& each : {prefix_a, prefix_b, prefix_c}) must(observer.loses(each));
}

CASE(Ipv4Relay, "rfc8966/3.2.6/families-kept-apart", "An IPv4 and an IPv6 prefix with the same bits are two",
     "8966-3.2.6-route-identity") {
  const Prefix narrow = prefix("32.1.13.184/32");
  const Prefix wide = prefix("2001:db8::/32");
  peer.announce(narrow);
  peer.announce(wide);
  skip_unless(observer.learns(wide), "the target filters such a route");
  must(observer.learns(narrow));
  peer.retract(narrow);
  must(observer.keeps(wide));
  control(observer.loses(narrow));
}

CASE(Relay, "rfc8966/3.5.3/route-lasts-its-interval", "A route lasts for the Interval of its Update",
     "8966-3.5.3-expiry-reset 8966-4.6.9-interval") {
  peer.send(router_id(origin_a), update(prefix_a).interval(150s));
  control(observer.learns(prefix_a));
  must(observer.keeps(prefix_a, 2min));
}

CASE(Relay, "rfc8966/3.5.3/update-restarts-expiry",
     "An Update that changes nothing still restarts the expiry timer", "8966-3.5.3-expiry-reset") {
  peer.announce(prefix_a, {.interval = Interval::of(5s)});
  control(observer.learns(prefix_a));
  must(observer.keeps(prefix_a, 100s));
}

CASE(Relay, "rfc8966/3.5.3/route-expires", "A route that is not refreshed expires",
     "8966-3.5.3-expiry-retracts") {
  peer.send(router_id(origin_a), update(prefix_a).interval(8s));
  control(observer.learns(prefix_a));
  must(observer.loses(prefix_a, 2min));
}

CASE(Relay, "rfc8966/3.5.3/shorter-interval-hastens-expiry",
     "A route expires by the Interval of its latest Update", "8966-3.5.3-expiry-reset") {
  peer.send(router_id(origin_a), update(prefix_a).interval(10min));
  control(observer.learns(prefix_a));
  peer.send(router_id(origin_a), update(prefix_a).interval(4s));
  must(observer.loses(prefix_a, 2min));
}

CASE(Relay, "rfc8966/3.5.3/routes-expire-together",
     "Of many routes, just those that are not refreshed expire",
     "8966-3.5.3-expiry-retracts 8966-3.5.3-expiry-reset") {
  bed.require_relaying();
  RawPacket packet{{router_id(origin_a)}};
  for (int n = 0; n < 24; ++n)
    packet.body.push_back(update(ipv6(0x100 + n)).interval(n % 4 == 1 ? 600s : 8s));
  peer.send(packet);
  for (int n = 0; n < 24; ++n) control(observer.learns(ipv6(0x100 + n)));
  bed.wait(2min);
  for (int n = 0; n < 24; ++n) {
    const Prefix each = ipv6(0x100 + n);
    must(n % 4 == 1 ? observer.keeps(each).under("8966-3.5.3-expiry-reset") : observer.loses(each));
  }
}

CASE(KernelRelay, "rfc8966/3.5.3/retracted-route-not-used",
     "Packets stop following a route that was retracted", "8966-3.6-infinite-never-selected") {
  control(bed.forwards(canary, peer));
  peer.retract(canary);
  bed.wait(bed.patience());
  must(bed.does_not_forward(canary));
}

}  // namespace babelspec::script
