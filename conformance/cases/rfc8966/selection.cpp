// Section 3.6 and appendix A.3: route selection.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {

CASE(Relay, "rfc8966/3.6/retracted-route-withdrawn", "A retracted route is no longer advertised",
     "8966-3.6-infinite-never-selected 8966-3.7-selected-routes-advertised") {
  peer.retract(canary);
  must(observer.loses(canary));
}

CASE(Fork, "rfc8966/3.6/fallback-after-link-loss", "When its link goes down, a route gives way to another",
     "8966-3.6-infinite-never-selected 8966-3.5.3-selection-follows") {
  rival.announce(prefix_a, {.metric = 1000, .origin = origin_b});
  peer.habits.rxcost = unreachable;
  peer.send(peer.ihu());
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Fork, "rfc8966/3.6/unfeasible-better-route-refused",
     "An unfeasible route is not selected even if it is the cheapest", "8966-3.6-unfeasible-never-selected") {
  rival.announce(prefix_a, {.metric = 1, .seqno = usual_seqno - 1});
  must(observer.keeps(a_route(prefix_a).seqno(usual_seqno), 1min));
}

CASE(Fork, "rfc8966/3.6/newer-seqno-not-preferred", "A dearer route does not win by its newer seqno",
     "8966-3.6-seqno-ignored") {
  const int dearer = distance(prefix_a) - 1;
  const Pattern original = a_route(prefix_a).metric_below(distance(prefix_a) + 1);
  rival.announce(prefix_a, {.metric = dearer});
  control(observer.keeps(original, 30s));
  rival.announce(prefix_a, {.metric = dearer, .seqno = usual_seqno + 5});
  must(observer.keeps(original.seqno(usual_seqno), 1min));
}

CASE(Fork, "rfc8966/3.6/brief-advantage-ignored",
     "A route that is slightly better for a moment does not take over",
     "8966-3.6-hysteresis 8966-A.3-smoothed-metric") {
  const Offer usual{.metric = usual_metric + 60, .origin = origin_b};
  rival.announce(prefix_a, usual);
  control(observer.keeps(a_route(prefix_a).from(origin_a), 1min));
  const Mark start = bed.here();
  rival.announce(prefix_a, {.metric = usual_metric - 5, .origin = origin_b});
  bed.wait(bed.hello_interval() / 2);
  rival.announce(prefix_a, usual);
  bed.look_back_to(start);
  should(observer.keeps(a_route(prefix_a).from(origin_a), bed.patience()));
}

CASE(Fork, "rfc8966/A.3/lasting-advantage-wins", "A route that stays better takes over",
     "8966-A.3-smoothed-metric") {
  rival.announce(prefix_a, {.metric = usual_metric + 60, .origin = origin_b});
  control(observer.keeps(a_route(prefix_a).from(origin_a), 30s));
  rival.announce(prefix_a, {.metric = usual_metric - 60, .origin = origin_b});
  should(observer.learns(a_route(prefix_a).from(origin_b), 2min));
}

CASE(Fork, "rfc8966/A.3/cheapest-fallback-chosen",
     "When the selected route is lost, the cheapest of the rest takes over", "8966-A.3-first-selection") {
  Neighbour& third = bed.neighbour(link2);
  rival.announce(prefix_a, {.metric = 900, .origin = bed.origin(3)});
  third.announce(prefix_a, {.metric = 400, .origin = origin_b});
  bed.wait(1min);
  peer.retract(prefix_a);
  should(observer.never_learns(a_route(prefix_a).from(bed.origin(3))));
  should(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Fork, "rfc8966/A.3/fallback-at-once",
     "A backup of any age takes over at once, with no retraction in between",
     "8966-A.3-first-selection 8966-3.5.3-selection-follows") {
  int subnet = 0x100;
  for (const Duration age : {1s, 25s, 100s}) {
    const Prefix subject = ipv6(++subnet);
    establish(subject);
    rival.announce(subject, {.metric = 5000, .origin = origin_b, .interval = rarely});
    bed.wait(age);
    peer.retract(subject);
    must(observer.learns(a_route(subject).from(origin_b)));
    should(observer.never_hears(a_retraction(subject), bed.now() - bed.stimulus().time));
  }
}

CASE(Fork, "rfc8966/A.3/returned-backup-takes-over",
     "A backup that has only just come back from a retraction takes over too", "8966-A.3-first-selection") {
  const Offer backup{.metric = 1000, .origin = origin_b, .interval = rarely};
  rival.announce(prefix_a, backup);
  rival.retract(prefix_a);
  bed.wait(5s);
  rival.announce(prefix_a, backup);
  peer.retract(prefix_a);
  should(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Fork, "rfc8966/A.3/small-advantage-wins", "A route that stays better by a little takes over in the end",
     "8966-A.3-smoothed-metric") {
  // Nothing prompts the target to compare the two again.
  peer.announce(prefix_a, {.interval = rarely});
  rival.announce(prefix_a, {.metric = usual_metric + 60, .origin = origin_b});
  control(observer.keeps(a_route(prefix_a).from(origin_a), 30s));
  rival.announce(prefix_a, {.metric = usual_metric - 20, .origin = origin_b});
  should(observer.learns(a_route(prefix_a).from(origin_b), 4min));
}

CASE(Fork, "rfc8966/3.6/equal-route-does-not-displace", "A route of equal metric does not take over",
     "8966-3.6-hysteresis") {
  rival.announce(prefix_a, {.origin = origin_b, .interval = Interval::of(10s)});
  should(observer.keeps(a_route(prefix_a).from(origin_a), 1min));
}

CASE(Fork, "rfc8966/3.6/dead-backup-not-used",
     "The target does not fall back on a route that was retracted, has expired, or has lost its link",
     "8966-3.6-infinite-never-selected") {
  Neighbour& third = bed.neighbour(link2);
  establish(prefix_b);
  establish(prefix_c);
  const Offer backup{.metric = 1000, .origin = origin_b, .interval = rarely};
  rival.announce(prefix_a, backup);
  rival.send(router_id(origin_b), update(prefix_b).metric(backup.metric).interval(4s));
  third.announce(prefix_c, backup);
  bed.wait(1s);
  rival.retract(prefix_a);
  third.habits.rxcost = unreachable;
  bed.wait(2min);
  for (const Prefix& each : {prefix_a, prefix_b, prefix_c}) peer.retract(each);
  must(observer.never_hears(any_route().from(origin_b), bed.cycle()));
}

CASE(Fork, "rfc8966/3.6/idle-backup-takes-over",
     "A backup that has never been selected is good after 6 minutes", "8966-3.5.3-selection-follows") {
  bed.takes(7min);
  rival.announce(prefix_a, {.metric = 1000, .origin = origin_b, .interval = rarely});
  bed.wait(6min);
  peer.retract(prefix_a);
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(KernelFork, "rfc8966/3.6/forwarding-follows-selection",
     "Packets follow the selected route from neighbour to neighbour, on one link and across links",
     "8966-3.7-selected-routes-advertised") {
  bed.require_relaying();
  Neighbour& third = bed.neighbour(link2);
  std::vector<Prefix> subjects{prefix_b};
  if (bed.target().supports(Feature::ipv4)) subjects.push_back(ipv4_a);
  Neighbour* last = nullptr;
  int turn = 0;
  for (Neighbour* next : {&peer, &rival, &third, &peer, &third, &rival}) {
    const RouterId origin = bed.origin(0x10 + ++turn);
    for (const Prefix& subject : subjects) {
      next->announce(subject, {.origin = origin});
      if (last != nullptr) last->retract(subject);
      bed.wait(2s);
      next->announce(subject, {.origin = origin});
      control(observer.learns(a_route(subject).from(origin)));
      must(bed.forwards(subject, *next).given("since that neighbour's route is advertised"));
    }
    last = next;
  }
}

}  // namespace babelspec::script
