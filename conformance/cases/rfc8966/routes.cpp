// Sections 3.5.2 to 3.5.4: metrics, route acquisition, expiry and hold time.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

// The rival offers a prefix that covers the peer's prefix_a.
struct Covered : KernelFork {
  Covered(Bed& its_bed, Notebook& its_notebook) : KernelFork(its_bed, its_notebook) {
    bed.require_relaying();  // Holding a prefix guards against loops, and a stub is in none.
    rival.announce(ipv6(0, 56), {.origin = origin_b});
    control(bed.forwards(prefix_b, rival.address()));
    control(bed.forwards(prefix_a, peer.address()));
  }

  // Without acknowledgments, the target cannot know that its retraction arrived.
  void retract_unacknowledged() {
    for (Neighbour* neighbour : {&peer, &rival, &observer}) neighbour->habits.acknowledges = false;
    peer.retract(prefix_a);
    control(observer.loses(prefix_a));
    bed.wait(1s);
  }
};

}  // namespace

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

CASE(KernelRelay, "rfc8966/3.5.3/retracted-route-not-used",
     "Packets stop following a route that was retracted", "8966-3.6-infinite-never-selected") {
  control(bed.forwards(canary, peer.address()));
  peer.retract(canary);
  bed.wait(bed.patience());
  must(bed.does_not_forward(canary));
}

CASE(Covered, "rfc8966/3.5.4/retracted-prefix-held",
     "A retracted prefix does not fall through to a shorter one", "8966-3.5.4-no-shorter-prefix") {
  retract_unacknowledged();
  must(bed.does_not_forward(prefix_a));
}

CASE(Covered, "rfc8966/3.5.4/prefix-held-after-link-loss",
     "A prefix whose link went down does not fall through to a shorter one", "8966-3.5.4-no-shorter-prefix") {
  for (Neighbour* neighbour : {&peer, &rival, &observer}) neighbour->habits.acknowledges = false;
  peer.habits.rxcost = unreachable;
  peer.send(peer.ihu());
  control(observer.loses(prefix_a));
  bed.wait(1s);
  must(bed.does_not_forward(prefix_a));
}

CASE(Covered, "rfc8966/3.5.4/hold-outlasts-neighbours-routes",
     "The hold lasts for as long as a neighbour may still use the route", "8966-3.5.4-hold-time") {
  retract_unacknowledged();
  bed.wait(2 * bed.update_interval());
  should(bed.does_not_forward(prefix_a));
}

CASE(Covered, "rfc8966/3.5.4/hold-ends-with-new-route", "A new route ends the hold",
     "8966-3.5.4-hold-ends-on-update") {
  retract_unacknowledged();
  peer.announce(prefix_a, {.seqno = usual_seqno + 1});
  must(bed.forwards(prefix_a, peer.address()));
}

CASE(Covered, "rfc8966/3.5.4/hold-expires",
     "In the end the retracted route is flushed, and the shorter prefix takes over",
     "8966-3.5.3-expiry-flushes") {
  bed.takes(20min);
  peer.announce(prefix_a, {.interval = Interval::of(10s)});
  retract_unacknowledged();
  must(bed.forwards(prefix_a, rival.address(), 20min));
}

CASE(Covered, "rfc8966/3.5.4/hold-ends-when-acknowledged", "Acknowledged retractions end the hold early",
     "8966-3.5.4-hold-by-acknowledgment") {
  peer.retract(prefix_a);
  should(bed.forwards(prefix_a, rival.address())
             .given("once every neighbour could have acknowledged the retraction"));
}

}  // namespace babelspec::script
