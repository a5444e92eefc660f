// Section 3.8.2: the requests that the target originates.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

// The rival's route to prefix_a is unfeasible, so the target starves if it loses the peer's.
struct Starving : Fork {
  Starving(Bed& its_bed, Notebook& its_notebook) : Fork(its_bed, its_notebook) {
    offer_unfeasible(rival, prefix_a);
    peer.announce(prefix_a, {.interval = rarely});
    peer.habits.answers = false;
    bed.wait(20s);  // Any request that this alone prompts is over.
  }

  // For cases about what the request is like, and not whether the target sends one by itself.
  const Heard& starve() {
    rival.habits.answers = true;
    peer.retract(prefix_a);
    return *control(rival.hears(request));
  }

  const Pattern request = a_seqno_request(prefix_a);
};

struct Mishap {
  std::string_view name;
  std::string_view words;
  std::function<void(Starving&)> befall;
};

const std::vector<Mishap> mishaps{
    {"wildcard-retraction", "on a wildcard retraction",
     [](Starving& it) { it.peer.send(wildcard_retraction()); }},
    {"silence", "when a neighbour falls silent",
     [](Starving& it) {
       it.peer.pause_ihus();
       it.peer.pause_hellos(1s, it.peer.hello());
     }},
    {"forwarding", "just after it has forwarded the same request",
     [](Starving& it) {
       it.observer.send(seqno_request(it.prefix_a, it.origin_a, usual_seqno + 1));
       it.control(it.peer.hears(it.request));
       it.peer.retract(it.prefix_a);
     }},
    {"recovery", "again, a moment after it has recovered",
     [](Starving& it) {
       it.starve();
       it.rival.habits.answers = false;
       it.establish(it.prefix_a, {.seqno = usual_seqno + 1});
       it.peer.retract(it.prefix_a);
     }},
    {"fallback", "on losing the route that it fell back on",
     [](Starving& it) {
       Neighbour& third = it.bed.neighbour(link0, {.answers = false});
       const int distance = it.distance(it.prefix_a);
       third.announce(it.prefix_a, {.metric = distance - 1});
       it.peer.retract(it.prefix_a);
       it.control(it.observer.learns(a_route(it.prefix_a).metric_at_least(distance + 1)));
       it.bed.wait(20s);
       third.retract(it.prefix_a);
     }},
};

// A route for the target to lose.
struct LostRoute {
  std::string_view name;
  std::string_view words;
  Family family;
  Offer offer;

  void prepare(Bed& bed) const {
    if (family == Family::ipv4) bed.require(Feature::ipv4);
  }
};

const std::vector<LostRoute> lost_routes{
    {"ipv4", "an IPv4 route", Family::ipv4, {}},
    {"large-metric", "a route with a metric above 32767", Family::ipv6, {.metric = 33'000}},
    {"seqno-32767", "a route with seqno 32767", Family::ipv6, {.seqno = {32'767}}},
    {"upper-seqno", "a route with a seqno above 32767", Family::ipv6, {.seqno = {50'000}}},
};

}  // namespace

CASE(Starving, "rfc8966/3.8.2.1/request-after-retraction",
     "Left with an unfeasible route only, the target asks its sender for a new seqno",
     "8966-3.8.2.1-starvation-request 8966-3.8.2.1-request-to-one") {
  peer.retract(prefix_a);
  must(rival.hears(request));
}

CASE(Starving, "rfc8966/3.8.2.1/request-after-link-loss",
     "A target that starves when a link goes down asks for a new seqno", "8966-3.8.2.1-starvation-request") {
  peer.habits.rxcost = unreachable;
  peer.send(peer.ihu());
  must(rival.hears(request));
}

CASE(Starving, "rfc8966/3.8.2.1/request-after-expiry",
     "A target that starves when a route expires asks for a new seqno", "8966-3.8.2.1-starvation-request") {
  rival.announce(prefix_a, {.metric = distance(prefix_a) + 500, .interval = rarely});
  bed.wait(20s);
  peer.forget(prefix_a);
  peer.send(router_id(origin_a), update(prefix_a).interval(4s));
  control(observer.loses(prefix_a, 2min));
  must(rival.hears(request, bed.now() - bed.stimulus().time + bed.patience()));
}

CASES(Starving, mishaps, "rfc8966/3.8.2.1/request-after-{}", "A target that starves {} asks for a new seqno",
      "8966-3.8.2.1-starvation-request 8966-3.8.2.1-request-to-one") {
  row.befall(*this);
  must(rival.hears(request, 2 * bed.patience()));
}

CASES(Fork, lost_routes, "rfc8966/3.8.2.1/request-for-{}",
      "Starved of {}, the target asks for the next seqno",
      "8966-3.8.2.1-starvation-request 8966-3.8.2.1-request-fields") {
  const Prefix lost = row.family == Family::ipv4 ? ipv4(16, 25) : ipv6(0xb, 65);
  bed.require_relaying();
  peer.announce(lost, row.offer);
  skip_unless(observer.learns(lost), "the target filters such a route");
  offer_unfeasible(rival, lost, row.offer.seqno);
  bed.wait(20s);
  peer.retract(lost);
  must(rival.hears(a_seqno_request(lost)));
  must(rival.hears(a_seqno_request(lost).from(origin_a).seqno(row.offer.seqno + 1))
           .under("8966-3.8.2.1-request-fields"));
}

CASE(Starving, "rfc8966/3.8.2.1/request-fields",
     "A starving target asks for the lost router-id, and the distance's seqno plus one",
     "8966-3.8.2.1-request-fields") {
  starve();
  must(rival.hears(request.from(origin_a).seqno(usual_seqno + 1)));
}

CASE(Starving, "rfc8966/3.8.2.1/request-seqno-from-source-table",
     "The requested seqno is not taken from the unfeasible route", "8966-3.8.2.1-request-fields") {
  rival.announce(prefix_a, {.metric = 5000, .seqno = usual_seqno - 10});
  bed.wait(bed.patience());
  starve();
  must(rival.hears(request.seqno(usual_seqno + 1)));
}

CASE(Fork, "rfc8966/3.8.2.1/request-seqno-wraps", "After 65535 the requested seqno is 0",
     "8966-3.8.2.1-request-fields 8966-3.2.1-seqno-addition") {
  establish(prefix_b, {.seqno = {65535}});
  offer_unfeasible(rival, prefix_b, {65535});
  rival.habits.answers = true;
  peer.retract(prefix_b);
  control(rival.hears(a_seqno_request(prefix_b)));
  must(rival.hears(a_seqno_request(prefix_b).seqno({0})));
}

CASE(Starving, "rfc8966/3.8.2.1/request-hop-count", "A starving target's request can travel far",
     "8966-3.8.2.1-request-hop-count") {
  const Heard& heard = starve();
  should(judged(heard, heard.as<SeqnoRequest>().hop_count >= 16,
                "a Hop Count beyond any likely diameter, such as 64"),
         "the diameter of a network is not known, and 64 is only suggested");
}

CASE(Starving, "rfc8966/3.8.2.1/request-to-every-advertiser",
     "A starving target asks every neighbour that has an unfeasible route", "8966-3.8.2.1-request-to-all") {
  offer_unfeasible(observer, prefix_a);
  rival.habits.answers = observer.habits.answers = true;
  peer.retract(prefix_a);
  control(bed.hears(request, bed.patience()));
  should(rival.hears(request));
  should(observer.hears(request));
}

CASE(Starving, "rfc8966/3.8.2.1/request-repeated",
     "A starving target repeats an unanswered request a few times", "8966-3.8.2.1-request-resent") {
  starve();
  bed.wait(1min);
  should(
      between("a number of requests in a minute", static_cast<double>(rival.heard(request).size()), 2, 10));
}

CASE(Starving, "rfc8966/3.8.2.1/answer-ends-starvation",
     "A new seqno ends starvation, and the requests with it",
     "8966-3.8.2.1-request-resent 8966-3.5.1-newer-seqno-feasible") {
  starve();
  rival.announce(prefix_a, {.metric = 5000, .seqno = usual_seqno + 1});
  must(observer.learns(a_route(prefix_a).seqno(usual_seqno + 1)));
  bed.wait(bed.hello_interval());
  bed.look_back_to(bed.here());
  should(rival.never_hears(request, 30s));
}

CASE(Starving, "rfc8966/B/request-timeout", "By default a request is resent after 2, 4 and 8 seconds at most",
     "8966-B-request-timeout") {
  starve();
  bed.wait(1min);
  const HeardList sent = rival.heard(request);
  should(between("a number of requests", static_cast<double>(sent.size()), 2, 4));
  Duration timeout = 2s;
  for (std::size_t i = 1; i < sent.size(); ++i, timeout *= 2) {
    // Either copy may have waited for half a Hello interval.
    const Duration jitter = bed.hello_interval() * 5 / 8;
    should(between("a gap between requests", sent[i]->time() - sent[i - 1]->time(),
                   std::max(timeout - jitter, 0us), timeout + jitter));
  }
}

CASE(Fork, "rfc8966/3.8.2.2/request-for-selected-route",
     "An unfeasible Update for the selected route prompts a unicast request",
     "8966-3.8.2.2-unfeasible-selected") {
  peer.announce(prefix_a, {.metric = distance(prefix_a) + 500});
  should(peer.hears(a_seqno_request(prefix_a).seqno(usual_seqno + 1).by_unicast()));
}

CASE(Fork, "rfc8966/3.8.2.2/request-for-preferable-route",
     "An unfeasible Update that beats the selected route prompts a unicast request",
     "8966-3.8.2.2-unfeasible-preferable") {
  establish(prefix_b, {.metric = 5000});
  rival.announce(prefix_b, {.metric = 10, .seqno = usual_seqno - 1});
  should(rival.hears(a_seqno_request(prefix_b).by_unicast()));
}

CASE(Fork, "rfc8966/3.8.2.2/request-for-small-gain",
     "An unfeasible Update that is better by a few hops prompts a request too",
     "8966-3.8.2.2-unfeasible-preferable") {
  establish(prefix_b, {.metric = 400});
  rival.announce(prefix_b, {.metric = 10, .seqno = usual_seqno - 1});
  should(rival.hears(a_seqno_request(prefix_b).seqno(usual_seqno + 1).by_unicast()));
}

CASE(Fork, "rfc8966/3.8.2.2/request-with-no-route-selected",
     "An unfeasible Update prompts a request when no route is selected",
     "8966-3.8.2.2-unfeasible-only-route") {
  const int unfeasible = distance(prefix_a) + 20;
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(30s);  // Any requests about the loss itself are over.
  rival.announce(prefix_a, {.metric = unfeasible});
  skip_unless(observer.never_hears(a_route(prefix_a)), "the target takes the route for a feasible one");
  should(rival.hears(a_seqno_request(prefix_a).seqno(usual_seqno + 1)));
}

CASE(Relay, "rfc8966/3.8.2.3/request-before-expiry",
     "A route that is about to expire is asked for by unicast", "8966-3.8.2.3-request-before-expiry") {
  for (int life = 0; life < 2; ++life) {
    peer.send(router_id(origin_a), update(prefix_a).interval(20s).seqno(usual_seqno + life));
    control(observer.learns(prefix_a));
    control(observer.loses(prefix_a, 3min));
    should(peer.hears(a_route_request(prefix_a).by_unicast(), bed.now() - bed.stimulus().time));
  }
}

}  // namespace babelspec::script
