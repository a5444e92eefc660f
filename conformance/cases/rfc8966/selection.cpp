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

}  // namespace babelspec::script
