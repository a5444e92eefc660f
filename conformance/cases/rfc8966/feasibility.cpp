// Sections 3.5.1 and 3.7.3: the feasibility condition and the source table behind it.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

struct Historian : Fork {
  using Fork::Fork;

  // Starts prefix_a afresh, under origin_b, at this seqno.
  void start_at(Seqno seqno) {
    peer.announce(prefix_a, {.seqno = seqno, .origin = origin_b});
    control(observer.learns(a_route(prefix_a).from(origin_b).seqno(seqno)));
  }

  // Makes the peer's routes dearer without a word from the source.
  void raise_link_cost() {
    const int before = distance(prefix_a);
    peer.habits.rxcost = 2000;
    peer.send(peer.ihu());
    control(observer.learns(a_route(prefix_a).metric_at_least(before + 200)));
  }

  // The peer retracts. Returns how long it is until the same seqno is accepted with a larger metric.
  std::optional<Duration> time_to_forget(Duration limit, Seqno seqno = usual_seqno,
                                         bool prompt_retractions = false) {
    const Offer dearer{.metric = distance(prefix_a, seqno) + 100, .seqno = seqno};
    peer.retract(prefix_a);
    const Instant last_sent = bed.heard(a_route(prefix_a), {}).back()->time();
    control(observer.loses(prefix_a));
    while (bed.now() + 10s < last_sent + limit) {
      rival.announce(prefix_a, dearer);
      if (prompt_retractions) observer.send(route_request(prefix_a));
      bed.wait(10s);
      const HeardList routes = observer.heard(a_route(prefix_a));
      if (!routes.empty()) return routes.front()->time() - last_sent;
    }
    return std::nullopt;
  }

  static Observation forgotten_within(std::optional<Duration> time, Duration low, Duration high) {
    const std::string what = "a source that is forgotten after a silence";
    if (time) return between(what, *time, low, high);
    return {false, between(what, high, low, high).expected, "one that was still remembered"};
  }
};

}  // namespace

CASE(Fork, "rfc8966/3.5.1/smaller-metric-feasible",
     "With the same seqno, a metric just below the distance is feasible",
     "8966-3.5.1-smaller-metric-feasible") {
  must(falls_back_on({.metric = distance(prefix_a) - 1}));
}

CASE(Fork, "rfc8966/3.5.1/equal-metric-unfeasible",
     "With the same seqno, a metric equal to the distance is unfeasible",
     "8966-3.5.1-smaller-metric-feasible 8966-3.6-unfeasible-never-selected 8966-3.7.3-distance-created") {
  must(does_not_fall_back_on({.metric = distance(prefix_a)}));
}

CASE(Fork, "rfc8966/3.5.1/larger-metric-unfeasible",
     "With the same seqno, a metric above the distance is unfeasible",
     "8966-3.5.1-smaller-metric-feasible 8966-3.6-unfeasible-never-selected") {
  must(does_not_fall_back_on({.metric = 40'000}));
}

CASE(Fork, "rfc8966/3.5.1/newer-seqno-feasible", "A newer seqno is feasible whatever its metric",
     "8966-3.5.1-newer-seqno-feasible") {
  must(falls_back_on({.metric = 5000, .seqno = usual_seqno + 1}));
}

CASE(Fork, "rfc8966/3.5.1/older-seqno-unfeasible", "An older seqno is unfeasible whatever its metric",
     "8966-3.5.1-older-seqno-unfeasible 8966-3.6-unfeasible-never-selected") {
  must(does_not_fall_back_on({.metric = 1, .seqno = usual_seqno - 1}));
}

CASE(Fork, "rfc8966/3.5.1/other-router-id-feasible",
     "Another router-id is another source, with no distance to beat",
     "8966-3.5.1-unknown-source-feasible 8966-3.2.5-source-identity") {
  must(falls_back_on({.metric = 5000, .seqno = usual_seqno - 1, .origin = origin_b}));
}

CASE(Fork, "rfc8966/3.2.5/other-plen-feasible",
     "The same address with another prefix length is another source", "8966-3.2.5-source-identity") {
  const Prefix longer = Prefix::of(prefix_a.address, 65);
  rival.announce(longer, {.metric = 5000, .seqno = usual_seqno - 1});
  must(observer.learns(longer));
}

CASE(Historian, "rfc8966/3.2.5/earlier-source-remembered",
     "A source's distance outlasts a spell under another router-id",
     "8966-3.2.5-source-identity 8966-3.6-unfeasible-never-selected") {
  const int limit = distance(prefix_a);
  start_at(usual_seqno + 50);
  must(does_not_fall_back_on({.metric = limit + 100}));
}

CASE(Fork, "rfc8966/3.5.1/retraction-with-old-seqno", "A retraction is feasible even with an older seqno",
     "8966-3.5.1-retraction-feasible 8966-4.6.9-retraction") {
  peer.announce(prefix_a, {.metric = unreachable, .seqno = usual_seqno - 100});
  must(observer.loses(prefix_a));
}

CASE(Fork, "rfc8966/3.5.1/dearer-link-stays-feasible",
     "A link that gets dearer does not make its route unfeasible", "8966-3.5.1-advertised-metric") {
  peer.habits.rxcost = 400;
  peer.send(peer.ihu());
  peer.announce(prefix_a);
  must(observer.keeps(prefix_a, bed.patience()));
}

CASE(Historian, "rfc8966/3.2.1/seqno-0-follows-65535", "Seqno 0 is newer than 65535",
     "8966-3.2.1-seqno-order 8966-3.5.1-newer-seqno-feasible") {
  start_at({65535});
  must(falls_back_on({.metric = 5000, .seqno = {0}, .origin = origin_b}));
}

CASE(Historian, "rfc8966/3.2.1/seqno-65535-precedes-0", "Seqno 65535 is older than 0",
     "8966-3.2.1-seqno-order 8966-3.5.1-older-seqno-unfeasible") {
  start_at({0});
  must(does_not_fall_back_on({.metric = 1, .seqno = {65535}, .origin = origin_b}));
}

CASE(Historian, "rfc8966/3.2.1/seqno-32768-follows-32767", "Seqno 32768 is newer than 32767",
     "8966-3.2.1-seqno-order 8966-4.1.1-big-endian") {
  start_at({32767});
  must(falls_back_on({.metric = 5000, .seqno = {32768}, .origin = origin_b}));
}

CASE(Fork, "rfc8966/3.2.1/seqno-32767-ahead-is-newer", "A seqno that is 32767 ahead is newer",
     "8966-3.2.1-seqno-order") {
  must(falls_back_on({.metric = 5000, .seqno = usual_seqno + 32767}));
}

CASE(Fork, "rfc8966/3.2.1/seqno-32768-ahead-is-not",
     "A seqno that is 32768 ahead is neither newer nor older, and so unfeasible",
     "8966-3.2.1-seqno-half-way") {
  should(does_not_fall_back_on({.metric = 5000, .seqno = usual_seqno + 32768}),
         "no peer depends on which way this one value falls");
}

CASE(Fork, "rfc8966/3.7.3/newer-seqno-resets-distance",
     "Sending a newer seqno replaces the distance, even by a larger metric",
     "8966-3.7.3-distance-newer-seqno") {
  establish(prefix_a, {.metric = 1000, .seqno = usual_seqno + 1});
  must(falls_back_on({.metric = distance(prefix_a, usual_seqno + 1) - 1, .seqno = usual_seqno + 1}));
}

CASE(Fork, "rfc8966/3.7.3/newer-seqno-outdates-old", "Sending a newer seqno makes the earlier one unfeasible",
     "8966-3.7.3-distance-newer-seqno 8966-3.6-unfeasible-never-selected") {
  rival.announce(prefix_a, {.metric = distance(prefix_a) - 1});
  establish(prefix_a, {.seqno = usual_seqno + 1});
  must(does_not_fall_back_on({.metric = distance(prefix_a) - 1}));
}

CASE(Fork, "rfc8966/3.7.3/smaller-metric-lowers-distance", "Sending a smaller metric lowers the distance",
     "8966-3.7.3-distance-smaller-metric") {
  establish(prefix_a, {.metric = 10});
  must(does_not_fall_back_on({.metric = distance(prefix_a) + 20}));
}

CASE(Fork, "rfc8966/3.7.3/lower-distance-outdates-stored-route",
     "A lower distance makes a stored route unfeasible",
     "8966-3.7.3-distance-smaller-metric 8966-3.6-unfeasible-never-selected") {
  const int once_feasible = distance(prefix_a) - 1;
  rival.announce(prefix_a, {.metric = once_feasible});
  bed.wait(1s);
  establish(prefix_a, {.metric = 10});
  const int lowered = distance(prefix_a);
  control(between("a feasibility distance", lowered, 1, once_feasible));
  peer.retract(prefix_a);
  must(observer.never_learns(a_route(prefix_a).metric_at_least(once_feasible + 1), bed.patience())
           .given(fmt::format("(metric {} is unfeasible, since the target has sent {})", once_feasible,
                              lowered)));
  rival.announce(prefix_a, {.metric = once_feasible, .seqno = usual_seqno + 1});
  control(observer.learns(a_route(prefix_a).seqno(usual_seqno + 1)));
}

CASE(Historian, "rfc8966/3.7.3/larger-metric-leaves-distance",
     "Sending a larger metric does not raise the distance", "8966-3.7.3-distance-smaller-metric") {
  raise_link_cost();
  must(does_not_fall_back_on({.metric = distance(prefix_a) + 100}));
}

CASE(Fork, "rfc8966/3.7.3/retraction-leaves-distance", "Sending a retraction leaves the distance as it is",
     "8966-3.7.3-retraction-leaves-distance") {
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(bed.patience());
  must(does_not_fall_back_on({.metric = distance(prefix_a) + 100}));
}

CASE(Historian, "rfc8966/3.7.3/advertised-source-not-collected",
     "A source that is still advertised keeps its distance", "8966-3.7.3-source-refreshed") {
  bed.takes(16min);
  raise_link_cost();
  bed.wait(15min);
  must(does_not_fall_back_on({.metric = distance(prefix_a) + 100}));
}

CASE(Historian, "rfc8966/3.7.3/source-collected",
     "A source that is no longer advertised is forgotten within minutes",
     "8966-3.7.3-source-collected 8966-3.7.3-source-refreshed") {
  bed.takes(30min);
  const auto time = time_to_forget(30min);
  must(forgotten_within(time.value_or(30min), 1min, 30min).under("8966-3.7.3-source-refreshed"));
  should(forgotten_within(time, 1min, 30min),
         "section 2.7 lets a source be kept for as long as memory allows");
}

CASE(Historian, "rfc8966/3.7.3/retractions-do-not-prolong-source",
     "Sending retractions does not keep a source from being forgotten",
     "8966-3.7.3-retraction-leaves-distance 8966-3.7.3-source-collected") {
  bed.takes(30min);
  const auto usual = time_to_forget(12min);
  if (!usual) skip("the target remembers a source for over 12 minutes in any case");
  rival.retract(prefix_a);
  establish(prefix_a, {.seqno = usual_seqno + 1});
  bed.wait(bed.patience());
  should(forgotten_within(time_to_forget(*usual + 3min, usual_seqno + 1, true), 0s, *usual + 3min)
             .under("8966-3.7.3-source-collected"),
         "section 2.7 lets a source be kept for as long as memory allows");
}

CASE(Historian, "rfc8966/B/source-gc-time", "By default a source is forgotten after about 3 minutes",
     "8966-B-source-gc-time") {
  should(forgotten_within(time_to_forget(4min), 170s, 4min));
}

}  // namespace babelspec::script
