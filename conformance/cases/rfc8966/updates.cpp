// Section 3.7: the updates that the target sends.

#include "conformance/cases/fixtures/fork.hpp"
#include "conformance/cases/fixtures/owner.hpp"

namespace babelspec::script {
namespace {

void require_periodic_updates(const Heard& route) {
  if (route.as<Update>().interval == infinite_interval) skip("the target's Update interval is infinite");
}

struct Trigger : Fork {
  using Fork::Fork;

  // The urgent timeout is the target's to choose, but no reading makes it twice an ordinary TLV's delay.
  Duration longest_urgent_timeout() const { return std::max<Duration>(bed.hello_interval(), 1s); }

  // Each trial has a router-id of its own.
  RouterId change_router_id(int trial) {
    const RouterId origin = bed.origin(0x10 + trial);
    peer.announce(prefix_a, {.origin = origin});
    return origin;
  }

  // A target that does not switch at once retracts instead.
  Pattern news_of(RouterId origin) const {
    return an_update(prefix_a).where(
        fmt::format("that has router-id {} or retracts", origin), [origin](const Heard& heard) {
          return heard.as<Update>().is_retraction() || heard.as<Update>().router_id == origin;
        });
  }

  // The copies of a triggered update that the observer gets if it acknowledges nothing.
  HeardList copies_after(const std::function<Pattern()>& stimulus) {
    observer.habits.acknowledges = false;
    await_periodic_update();
    const Pattern pattern = stimulus();
    HeardList copies = triggered(pattern, 2 * bed.update_interval());
    control({!copies.empty(), pattern.text + " as a triggered update", "none"});
    return copies;
  }

  HeardList copies_of_new_router_id() {
    return copies_after([&] { return a_route(prefix_a).from(change_router_id(1)); });
  }

  Observation is_reliable(const HeardList& copies) {
    return judged(*copies.front(), copies.size() > 1 || !observer.heard(an_ack_request()).empty(),
                  "this Update to be repeated, or sent with an Acknowledgment Request");
  }
};

}  // namespace

CASE(Owner, "rfc8966/3.7/local-routes-share-identity",
     "Every local route carries the target's one router-id and seqno", "8966-3.7-local-route") {
  bed.originate(prefix_b);
  bed.restart();
  asker.greet();
  if (bed.is_stub() && !(asker.learns(prefix_a) && asker.learns(prefix_b)))
    skip("the stub announces one prefix only");
  const Update own = asker.route(prefix_a).as<Update>();
  must(asker.learns(a_route(prefix_b).from(*own.router_id).seqno(own.seqno)));
}

CASE(Script, "rfc8966/3.7/local-ipv4-route", "A local IPv4 route is announced",
     "8966-3.7-local-route 8966-4.5-next-hop") {
  bed.require(Feature::ipv4);
  bed.originate(ipv4_a);
  must(bed.neighbour(link0).learns(ipv4_a));
}

CASE(Relay, "rfc8966/3.7/router-id-and-seqno-copied",
     "A route is passed on with the router-id and seqno that it came with",
     "8966-3.7-learnt-route 8966-4.6.7-sets-router-id") {
  peer.announce(prefix_a, {.seqno = {0xabcd}, .origin = origin_b});
  must(observer.learns(a_route(prefix_a).from(origin_b).seqno({0xabcd})));
}

CASE(Fork, "rfc8966/3.7/unselected-route-not-advertised",
     "Of two routes to a prefix, only the selected one is advertised",
     "8966-3.7-selected-routes-advertised") {
  rival.announce(prefix_a, {.metric = 5000, .origin = origin_b});
  bed.wait(bed.cycle());
  const RouterId selected = *observer.route(prefix_a).as<Update>().router_id;
  bed.look_back_to(bed.here());
  must(observer.keeps(a_route(prefix_a).from(selected), bed.cycle()));
}

CASE(Fork, "rfc8966/3.7.1/routes-repeated-on-every-link",
     "A learnt route is repeated on the other links, unprompted", "8966-3.7.1-periodic-updates") {
  require_periodic_updates(observer.route(prefix_a));
  for (int round = 0; round < 3; ++round) {
    bed.look_back_to(bed.here());
    must(observer.hears(a_route(prefix_a), bed.cycle()));
    must(rival.hears(a_route(prefix_a), bed.cycle()));
    bed.wait(1s);
  }
}

CASE(Fork, "rfc8966/3.7.1/route-crosses-horizon",
     "A route that moves to another link is advertised on the one that it left",
     "8966-3.7.1-periodic-updates") {
  require_periodic_updates(observer.route(prefix_a));
  control(falls_back_on({.seqno = usual_seqno + 1}));
  must(peer.hears(a_route(prefix_a).seqno(usual_seqno + 1), bed.now() - bed.stimulus().time + bed.cycle()));
}

CASE(Relay, "rfc8966/3.7.1/mixed-dump-intact",
     "In a dump of many packets, each route has its own router-id, seqno and next hop",
     "8966-3.7.1-periodic-updates 8966-3.7-learnt-route") {
  require_periodic_updates(observer.route(canary));
  const bool has_ipv4 = bed.target().supports(Feature::ipv4);
  std::vector<Pattern> routes;
  for (int n = 0; n < 240; ++n) {
    const auto low = static_cast<std::uint8_t>(n);
    const RouterId origin = bed.origin(0x10 + n % 7);
    // Some host routes end in their router-id, for which there is a shorter encoding.
    const Prefix subject = has_ipv4 && n % 3 == 0 ? ipv4(24, 32, low)
                           : n % 5 == 0           ? ipv6(0x1000 + n, 128, origin.value)
                                                  : ipv6(0x1000 + n, 64 + n % 65, ~0ULL);
    const Seqno seqno = usual_seqno + 273 * (n % 7);
    peer.announce(subject,
                  {.metric = usual_metric + n, .seqno = seqno, .origin = origin, .interval = rarely});
    routes.push_back(a_route(subject).from(origin).seqno(seqno).metric_at_least(usual_metric + n + 1));
    bed.wait(10ms);
  }
  bed.wait(bed.cycle());
  bed.look_back_to(bed.here());
  bed.wait(bed.cycle());
  for (const Pattern& route : routes) {
    must(observer.hears(a_route(*route.prefix), bed.cycle()));
    const Heard& heard = *must(observer.hears(route, bed.cycle()).under("8966-3.7-learnt-route"));
    const Address own = bed.port(link1).address(route.prefix->family());
    if (bed.target().cabled) continue;
    must(judged(heard, heard.as<Update>().next_hop == own, fmt::format("the next hop {}", own))
             .under("8966-3.7-learnt-route"));
  }
}

CASE(Owner, "rfc8966/3.7.1/local-route-repeated", "A local route is repeated, unprompted",
     "8966-3.7.1-periodic-updates") {
  require_periodic_updates(asker.route(prefix_a));
  for (int round = 0; round < 3; ++round) {
    bed.wait(bed.patience());
    bed.look_back_to(bed.here());
    must(asker.hears(a_route(prefix_a), bed.cycle()));
  }
}

CASE(Trigger, "rfc8966/3.7.2/new-router-id-announced-urgently",
     "A route's new router-id is announced at once",
     "8966-3.5.3-router-id-change 8966-3.7.2-router-id-change-urgent 8966-3.1-urgent") {
  must(every_time(6, [&](int trial) {
    return observer.hears(news_of(change_router_id(trial)), longest_urgent_timeout());
  }));
}

CASE(Trigger, "rfc8966/3.7.2/switch-of-source-announced-urgently",
     "A switch to a route with another router-id is announced at once",
     "8966-3.7.2-router-id-change-urgent 8966-3.1-urgent") {
  must(every_time(4, [&](int trial) {
    Neighbour& leaving = trial % 2 == 1 ? peer : rival;
    Neighbour& arriving = trial % 2 == 1 ? rival : peer;
    const RouterId origin = bed.origin(0x10 + trial);
    arriving.announce(prefix_a, {.metric = usual_metric + 100 * trial, .origin = origin});
    leaving.retract(prefix_a);
    Observation told = observer.hears(news_of(origin), longest_urgent_timeout());
    arriving.announce(prefix_a, {.metric = usual_metric + 100 * trial, .origin = origin});
    control(observer.learns(a_route(prefix_a).from(origin), 1min));
    bed.wait(bed.patience());
    return told;
  }));
}

CASE(Trigger, "rfc8966/B/urgent-timeout", "By default an urgent update leaves within 0.2 s",
     "8966-B-urgent-timeout") {
  for (int trial = 1; trial <= 30; ++trial) {
    bed.wait(bed.hello_interval() + trial * 137ms);  // At every phase of the target's timers.
    should(observer.hears(news_of(change_router_id(trial)), 200ms + bed.tolerance()));
  }
}

CASE(Trigger, "rfc8966/3.7.2/new-router-id-sent-reliably",
     "The update for a new router-id is repeated, or acknowledged", "8966-3.7.2-router-id-change-reliable") {
  should(is_reliable(copies_of_new_router_id()));
}

CASE(Trigger, "rfc8966/3.7.2/at-most-five-copies", "A triggered update is sent five times at most",
     "8966-3.7.2-at-most-five-copies") {
  const Observation few =
      at_most("a number of copies", static_cast<double>(copies_of_new_router_id().size()), 5);
  observer.heard(an_ack_request()).empty()
      ? must(few)
      : should(few, "the limit may not apply to an update that is resent until it is acknowledged");
}

CASE(Trigger, "rfc8966/3.7.2/copies-spaced", "The copies of a triggered update are sent a little apart",
     "8966-3.7.2-copies-spaced") {
  const HeardList copies = copies_of_new_router_id();
  if (copies.size() == 1) skip("the target does not repeat triggered updates");
  for (std::size_t i = 1; i < copies.size(); ++i) {
    should(judged(*copies[i], copies[i]->time() - copies[i - 1]->time() >= 1ms, "a delay before this copy"));
  }
}

CASE(Trigger, "rfc8966/3.7.2/retraction-triggered",
     "A retraction is passed on without waiting for the periodic update", "8966-3.7.2-retraction-triggered") {
  await_periodic_update();
  peer.retract(prefix_a);
  should(observer.hears(a_retraction(prefix_a), quiet_window()));
}

CASE(Trigger, "rfc8966/3.7.2/link-loss-triggers-retraction", "The loss of a link triggers a retraction",
     "8966-3.7.2-retraction-triggered") {
  await_periodic_update();
  peer.habits.rxcost = unreachable;
  peer.send(peer.ihu());
  should(observer.hears(a_retraction(prefix_a), quiet_window()));
}

CASE(Trigger, "rfc8966/3.7.2/retraction-sent-reliably", "A triggered retraction is repeated, or acknowledged",
     "8966-3.7.2-retraction-reliable") {
  should(is_reliable(copies_after([&] {
    peer.retract(prefix_a);
    return a_retraction(prefix_a);
  })));
}

CASE(Trigger, "rfc8966/3.7.2/minor-change-not-triggered", "A metric that changes by 1 triggers no update",
     "8966-3.7.2-no-needless-triggers") {
  bed.wait(bed.cycle());
  await_periodic_update();
  peer.announce(prefix_a, {.metric = usual_metric + 1});
  should(triggers_nothing(prefix_a));
}

CASE(Trigger, "rfc8966/3.7.2/new-seqno-not-triggered", "A new seqno that nobody asked for triggers no update",
     "8966-3.7.2-no-needless-triggers") {
  bed.wait(bed.cycle());
  await_periodic_update();
  peer.announce(prefix_a, {.seqno = usual_seqno + 1});
  should(triggers_nothing(prefix_a));
}

CASE(Trigger, "rfc8966/3.7.2/new-next-hop-not-triggered",
     "A new next hop at the same metric triggers no update", "8966-3.7.2-no-needless-triggers") {
  Neighbour& twin = bed.neighbour(link0);
  twin.announce(prefix_a);
  bed.wait(2 * bed.cycle());
  await_periodic_update();
  peer.retract(prefix_a);
  should(triggers_nothing(prefix_a));
}

CASE(Relay, "rfc8966/3.7.4/split-horizon-on-wired", "On a wired link, a route is not advertised back",
     "8966-3.7.4-split-horizon") {
  bed.require_outside(Mode::wireless);
  peer.announce(prefix_a);
  control(observer.learns(prefix_a));
  should(peer.never_hears(a_route(prefix_a), 2 * bed.cycle()));
}

CASE(WirelessRelay, "rfc8966/3.7.4/no-split-horizon-on-wireless",
     "On a wireless link, a route is advertised back", "8966-3.7.4-no-split-horizon-elsewhere") {
  should(bed.neighbour(link0).hears(a_route(canary), bed.cycle()));
}

}  // namespace babelspec::script
