// Ordinary steps in an unusual order. docs/results.md has the conversations in which explore found them.

#include "conformance/cases/fixtures/fork.hpp"
#include "conformance/cases/fixtures/owner.hpp"

namespace babelspec::script {
namespace {

struct Sequence : Fork {
  using Fork::Fork;

  // A request for an unknown prefix travels with it, so that a router which answers none is not blamed here.
  Observation answers(Neighbour& asker, const Prefix& prefix) {
    bed.wait(bed.patience());
    control_answer(at_least_once(3, [&](int /*trial*/) {
      asker.send(route_request(prefix_c), route_request(prefix));
      return asker.hears(a_retraction(prefix_c), quiet_window());
    }));
    return asker.hears(an_update(prefix), quiet_window());
  }
};

}  // namespace

CASE(Sequence, "rfc8966/3.2.6/update-replaces-any-next-hop",
     "An Update replaces its neighbour's route, whichever next hop that had", "8966-3.2.6-route-identity") {
  peer.send(router_id(origin_a), next_hop(address("fe80::e15e")), update(prefix_b));
  control(observer.learns(prefix_b));
  peer.announce(prefix_b, {.origin = origin_b});
  must(observer.learns(a_route(prefix_b).from(origin_b)));
}

CASE(Sequence, "rfc8966/3.5.1/unadvertised-offer-sets-no-distance",
     "A seqno that the target was offered, but never advertised, makes no other unfeasible",
     "8966-3.5.1-unknown-source-feasible") {
  Neighbour& third = bed.neighbour(link0);
  third.announce(prefix_a, {.metric = 5000, .seqno = usual_seqno + 5, .origin = origin_b});
  bed.wait(bed.patience());
  skip_unless(observer.never_hears(a_route(prefix_a).from(origin_b)), "the target selects the dearer route");
  third.retract(prefix_a);
  must(falls_back_on({.metric = 400, .origin = origin_b}));
}

CASE(Sequence, "rfc8966/3.5.3/unknown-retraction-sets-no-distance",
     "The seqno in the retraction of an unknown route makes no later Update unfeasible",
     "8966-3.5.3-unknown-retraction-ignored") {
  rival.send(router_id(origin_a), retraction(prefix_b).seqno(usual_seqno + 5));
  bed.wait(1s);
  peer.announce(prefix_b);
  must(observer.learns(prefix_b));
}

CASE(Sequence, "rfc8966/3.5.3/unfeasible-update-after-retraction",
     "A route that was retracted does not come back with an unfeasible Update",
     "8966-3.6-unfeasible-never-selected") {
  const int unfeasible = distance(prefix_a) + 500;
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(2s);
  peer.announce(prefix_a, {.metric = unfeasible});
  must(observer.never_learns(a_route(prefix_a).metric_at_least(unfeasible)));
}

CASE(KernelFork, "rfc8966/3.5.4/prefix-held-after-router-id-change",
     "A prefix whose route turns to an unfeasible source does not fall through to a shorter one",
     "8966-3.5.4-no-shorter-prefix") {
  bed.require_relaying();
  for (Neighbour* neighbour : {&peer, &rival, &observer}) neighbour->habits.acknowledges = false;
  rival.announce(ipv6(0, 56), {.origin = origin_b});
  control(bed.forwards(prefix_b, rival));
  const int unfeasible = distance(prefix_a) + 500;
  peer.announce(prefix_a, {.origin = origin_b});
  control(observer.learns(a_route(prefix_a).from(origin_b)));
  peer.announce(prefix_a, {.metric = unfeasible});
  bed.wait(bed.hello_interval());
  control(observer.never_hears(a_route(prefix_a).metric_at_least(unfeasible), bed.hello_interval()));
  must(bed.does_not_forward(prefix_a));
}

// Routers look over their system's table now and then, and that must not stop them from changing it.
CASE(KernelRelay, "rfc8966/3.7/late-routes-installed", "Routes are still installed after minutes of running",
     "8966-3.7-selected-routes-advertised") {
  bed.takes(4min);
  peer.send(router_id(origin_a), update(prefix_a).interval(4s));
  for (int n = 0; n < 6; ++n) {
    bed.wait(30s);
    const Prefix late = ipv6(0x100 + n);
    peer.announce(late);
    control(observer.learns(late));
    must(bed.forwards(late, peer));
  }
}

CASE(Sequence, "rfc8966/3.7.2/router-id-change-with-new-next-hop",
     "A new router-id is urgent too when the Update that brings it makes another route the better",
     "8966-3.7.2-router-id-change-urgent") {
  must(every_time(4, [&](int trial) {
    const Prefix subject = ipv6(0x100 + trial);
    establish(subject);
    rival.announce(subject, {.origin = origin_b});
    bed.wait(bed.patience());
    await_periodic_update();
    skip_unless(observer.never_hears(a_route(subject).from(origin_b), 0s),
                "the target leaves a route for an equal one");
    peer.announce(subject, {.metric = 400, .origin = origin_b});
    return observer.hears(an_update(subject).where("with the new router-id, or a retraction",
                                                   [&](const Heard& heard) {
                                                     return heard.as<Update>().is_retraction() ||
                                                            heard.as<Update>().router_id == origin_b;
                                                   }),
                          bed.hello_interval());
  }));
}

CASE(Sequence, "rfc8966/3.8.1.1/saturated-route-answered",
     "A request is answered when the link's cost makes the only route's metric infinite",
     "8966-3.8.1.1-route-request-retraction") {
  peer.announce(prefix_b, {.metric = unreachable - 1});
  must(answers(observer, prefix_b));
}

CASE(Sequence, "rfc8966/3.8.1.1/retracting-neighbour-answered",
     "The neighbour that retracted a route is answered when it asks for it",
     "8966-3.8.1.1-route-request-retraction") {
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  must(answers(peer, prefix_a));
}

CASE(Sequence, "rfc8966/3.8.1.2/forwarded-by-unicast-after-loss",
     "A request that comes just after the target's own is never multicast", "8966-3.8.1.2-forward-unicast") {
  constexpr std::uint8_t hops = 38;
  peer.retract(prefix_a);
  bed.wait(100ms);
  rival.announce(prefix_a);
  bed.wait(100ms);
  observer.send(seqno_request(prefix_a, origin_a, usual_seqno + 2).hop_count(hops));
  const Pattern copy =
      a_seqno_request(prefix_a).where("with one hop less, by multicast", [](const Heard& heard) {
        return heard.as<SeqnoRequest>().hop_count == hops - 1 &&
               heard.frame->datagram.destination.is_multicast();
      });
  must(bed.never_hears(copy, 30s));
}

CASE(Relay, "rfc8966/4/packets-fit-lowered-mtu",
     "Full packets fit an MTU that was lowered while the target ran", "8966-4-size-limit") {
  constexpr std::size_t mtu = 1280;
  bed.require_relaying();
  bed.takes(4min);
  for (int n = 0; n < 80; ++n) peer.announce(ipv6(0x100 + n, 128, 1), {.origin = bed.origin(10 + n % 7)});
  control(observer.learns(ipv6(0x100, 128, 1)));
  bed.change_mtu(link1, mtu);
  bed.wait(Bed::time_to_notice);
  bed.look_back_to(bed.here());
  const auto is_too_large = [&](const Heard& heard) {
    return heard.frame->payload.size() > max_packet_size(bed.transport(), mtu);
  };
  must(observer.never_hears(any_route().where("in a packet beyond the new MTU", is_too_large), bed.cycle()));
}

CASE(Owner, "rfc8966/4.6.9/retraction-with-targets-router-id",
     "A retraction counts though the router-id in effect is the target's own", "8966-4.6.9-retraction") {
  bed.require_relaying();
  Neighbour& peer = bed.neighbour(link1, {.answers = false});
  peer.send(router_id(origin_a), update(prefix_b).interval(rarely), update(prefix_c).interval(rarely));
  for (const Prefix& each : {prefix_b, prefix_c}) control(asker.learns(each));
  peer.send(router_id(origin_a), retraction(prefix_c), router_id(own_id), retraction(prefix_b));
  control(asker.loses(prefix_c));
  must(asker.loses(prefix_b));
}

CASE(Relay, "rfc8966/4.6.11/request-for-default-route",
     "A request with a Plen of 0 is about the default route",
     "8966-4.6.11-prefix 8966-3.8.1.2-forward-feasible") {
  const Prefix everything = prefix("::/0");
  bed.require_relaying();
  peer.announce(everything);
  skip_unless(observer.learns(everything), "the target filters default routes");
  observer.send(seqno_request(canary, canary_origin, usual_seqno + 1));
  control(peer.hears(a_seqno_request(canary)));
  observer.send(seqno_request(everything, origin_a, usual_seqno + 1));
  must(peer.hears(a_seqno_request(everything)));
}

}  // namespace babelspec::script
