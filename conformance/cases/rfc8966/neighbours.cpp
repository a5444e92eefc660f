// Sections 3.2.4 and 3.4: acquiring and losing neighbours.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct OddHello {
  std::string_view name;
  std::string_view words;
  bool unicast;
};

constexpr OddHello odd_hellos[] = {{"unscheduled", "unscheduled", false}, {"unicast", "Unicast", true}};

Observation survives_unicast_hellos(Relay& it) {
  const Mark start = it.bed.here();
  for (int count = 0; count < 8; ++count) {
    it.peer.send({.body = {it.peer.unicast_hello()}, .unicast = true});
    it.bed.wait(3s);
  }
  it.bed.look_back_to(start);
  return it.observer.keeps(it.canary);
}

}  // namespace

CASE(Relay, "rfc8966/3.2.4/one-address-on-two-links", "One address on two links is two neighbours",
     "8966-3.2.4-neighbour-identity") {
  Neighbour& twin = bed.stranger(link2);
  twin.port().link_local = peer.address();
  twin.greet();
  control(twin.is_heard());
  twin.send(wildcard_retraction(), twin.ihu().rxcost(unreachable));
  must(observer.keeps(canary, bed.patience()));
}

CASE(Relay, "rfc8966/3.2.4/two-addresses-on-one-link", "Two addresses on one link are two neighbours",
     "8966-3.2.4-neighbour-identity") {
  Neighbour& other = bed.neighbour(link0);
  other.send(wildcard_retraction(), other.ihu().rxcost(unreachable));
  must(observer.keeps(canary, bed.patience()));
}

CASE(Relay, "rfc8966/3.2.4/unicast-hellos-counted-apart",
     "Unicast Hellos, with seqnos of their own, do not upset a link",
     "8966-3.2.4-hello-kinds-apart 8966-4.6.5-unicast-flag 8966-F-new-hellos-harmless") {
  must(survives_unicast_hellos(*this));
}

// A router that confuses the two counts starts afresh on a large difference, but takes a small one for loss.
CASE(Relay, "rfc8966/3.2.4/unicast-hellos-close-in-seqno",
     "Unicast Hellos whose seqnos are just ahead of the multicast ones do not upset a link",
     "8966-3.2.4-hello-kinds-apart 8966-4.6.5-unicast-flag 8966-F-new-hellos-harmless") {
  peer.unicast_hello_seqno = peer.hello_seqno + 10;
  must(survives_unicast_hellos(*this));
}

CASE(Relay, "rfc8966/3.4/unusual-link-local-harmless",
     "A speaker in fe80::/10 whose address does not fit encoding 3 is not mistaken for another",
     "8966-4.6.6-address") {
  bed.require_outside(Mode::ipv4_transport);
  Neighbour& odd = bed.stranger(link0);
  const Address shortened = odd.address();
  odd.port().link_local.octets[7] = 1;
  odd.greet();
  bed.wait(bed.ihu_cycle());
  const Mark start = bed.stimulus();
  must(is_unharmed());
  bed.look_back_to(start);
  should(
      odd.never_hears(an_ihu(shortened).where(
                          "by name", [](const Heard& heard) { return heard.as<Ihu>().address.has_value(); }),
                      bed.ihu_cycle()),
      "RFC 4291 gives a link-local address no such bits");
}

CASE(Script, "rfc8966/3.4/newcomer-acquired",
     "A speaker that sends only Multicast Hellos becomes a neighbour",
     "8966-3.4-neighbour-entry 8966-3.4.3-multicast-hellos-suffice 8966-4.6.6-rxcost") {
  bed.rely_on(Basic::acquires);
  Neighbour& newcomer = bed.stranger(link0);
  newcomer.habits.ihus = false;
  newcomer.greet(1);
  must(newcomer.hears(an_ihu(newcomer.address()), 2min));
  should(newcomer.is_heard());
}

CASE(Pair, "rfc8966/3.4/silent-neighbour-forgotten", "IHUs to a neighbour stop once it has long been silent",
     "8966-3.4-neighbour-discarded") {
  bed.takes(12min);
  peer.habits = {.hellos = false, .ihus = false, .acknowledges = false};
  bed.wait(10min);
  bed.look_back_to(bed.here());
  should(peer.never_hears(an_ihu(peer.address()), 2min));
}

CASE(Script, "rfc8966/3.4.1/hellos-on-every-link",
     "Scheduled Multicast Hellos go out on every link, unprompted",
     "8966-3.4.1-periodic-multicast-hellos 8966-3.4.1-hellos-sent") {
  Neighbour& first = bed.stranger(link0);
  Neighbour& second = bed.stranger(link1);
  bed.wait(1min);
  bed.look_back_to(bed.here());
  should(first.hears(a_hello()));
  should(second.hears(a_hello()));
}

CASE(Relay, "rfc8966/3.4.1/unscheduled-hello-keeps-link",
     "An unscheduled Hello does not take a working link down",
     "8966-3.4.1-unscheduled-hello 8966-F-new-hellos-harmless") {
  // The next scheduled Hello comes in time, but not so soon as to hide what the unscheduled one did.
  peer.pause_hellos(20s, peer.hello());
  bed.wait(1s);
  peer.send(peer.hello().interval(0s));
  bed.wait(10s);
  peer.habits.hellos = true;
  must(observer.keeps(canary, bed.patience()));
}

CASE(Relay, "rfc8966/3.4.1/unscheduled-hello-keeps-deadline",
     "An unscheduled Hello does not lift the promise of the one before",
     "8966-3.4.1-unscheduled-hello 8966-3.4.3-cost-infinite-without-hellos") {
  peer.habits.hellos = false;
  peer.send(peer.hello().interval(0s));
  must(observer.loses(canary, 1min));
}

CASES(Relay, odd_hellos, "rfc8966/3.4.3/only-{}-hellos-expire",
      "A neighbour that sends only {} Hellos carries no route once they stop",
      "8966-3.4.3-cost-infinite-without-hellos") {
  Neighbour& odd = bed.stranger(link0);
  odd.habits.ihu_interval = 10min;
  for (int count = 0; count < 24; ++count, bed.wait(200ms)) {
    odd.send({.body = {row.unicast ? odd.unicast_hello() : odd.hello().interval(0s), odd.ihu()},
              .unicast = row.unicast});
    if (count == 16) odd.announce(prefix_a, {.interval = rarely});
  }
  // It may have ignored them all (appendix F).
  bed.wait(3min);
  bed.look_back_to(bed.here());
  must(observer.never_learns(prefix_a));
}

CASE(Script, "rfc8966/4.6.5/short-interval-kept", "Hellos that promise half a second are not far later",
     "8966-4.6.5-interval") {
  bed.require(Feature::hello_interval);
  bed.require_virtual_clock();
  bed.setup().hello_interval = 500ms;
  Neighbour& listener = bed.neighbour(link0);
  const Heard* last = &listener.next(a_hello(), bed.patience());
  for (int count = 0; count < 200; ++count) {
    const Heard& next = listener.next(a_hello(), bed.patience());
    const Duration promised = last->as<Hello>().interval.duration();
    // The monitor warns of less. After this long a receiver counts the Hello as lost (appendix A.1).
    must(
        judged(next, next.time() - last->time() <= promised * 3 / 2 + 10ms,
               fmt::format("a Hello within {}, or at worst half as long again, of frame {} at {}",
                           in_seconds(promised), last->number, in_seconds(last->time().time_since_epoch()))));
    last = &next;
  }
}

CASE(Script, "rfc8966/4.1.2/long-intervals-do-not-wrap",
     "With a Hello every 200 s, the Intervals that derive from that still fit their fields",
     "8966-4.6.9-interval 8966-4.1.2-centiseconds") {
  bed.require(Feature::hello_interval);
  bed.takes(1h);
  bed.originate(prefix_a);
  bed.setup().hello_interval = 200s;
  try {
    bed.start();
  } catch (const TargetFailure&) {
    skip("the target refuses such an interval, or is slow to send its first packet with it");
  }
  Neighbour& listener = bed.neighbour(link0, {.hello_interval = 1min, .ihu_interval = 3min});
  bed.wait(1min);
  const Heard* last = &listener.route(prefix_a);
  for (int count = 0; count < 3; ++count) {
    const Interval promised = last->as<Update>().interval;
    if (promised == infinite_interval) skip("the target's Update interval is infinite");
    bed.wait(10s);
    bed.look_back_to(bed.here());
    last = must(listener.hears(a_route(prefix_a), 2 * promised.duration())
                    .given(fmt::format("(frame {} promised one within {})", last->number,
                                       in_seconds(promised.duration()))));
  }
}

CASE(Relay, "rfc8966/3.4.1/longer-hello-interval-honoured", "A neighbour may lengthen its Hello interval",
     "8966-4.6.5-interval 8966-4.1.2-centiseconds") {
  peer.pause_ihus();
  peer.habits.hello_interval = 30s;
  peer.send(peer.hello());
  must(observer.keeps(canary, 100s));
}

CASE(Relay, "rfc8966/3.4.1/hello-interval-is-unsigned", "A Hello interval of over 327.67 s is a long one",
     "8966-4.6.5-interval 8966-4.1.1-big-endian") {
  peer.pause_hellos(400s, peer.hello());
  must(observer.keeps(canary, 1min));
}

CASE(Relay, "rfc8966/3.4.1/hello-seqno-wraps", "A neighbour's Hello seqno may pass 65535",
     "8966-3.2.1-seqno-addition") {
  Neighbour& wrapper = bed.stranger(link0);
  wrapper.hello_seqno = {65535 - 30};
  wrapper.greet();
  wrapper.announce(prefix_a);
  control(observer.learns(prefix_a));
  bed.look_back_to(bed.here());
  must(observer.keeps(prefix_a, 16 * wrapper.habits.hello_interval));
}

CASE(Script, "rfc8966/3.4.1/own-hello-seqno-wraps", "The target's Hello seqno goes from 65535 to 0",
     "8966-3.2.1-seqno-addition 8966-4.6.5-seqno-incremented") {
  bed.require(Feature::hello_interval);
  bed.takes(8h);
  bed.setup().interfaces.resize(1);
  bed.setup().hello_interval = 400ms;  // Much less, and daemons' timers cannot keep up.
  Neighbour& listener = bed.stranger(link0);
  const auto is_last = [](const Heard& heard) { return heard.as<Hello>().seqno == Seqno{65535}; };
  listener.next(a_hello(), 1min);
  const Pattern counted = any_hello().where("of the Multicast kind",
                                            [](const Heard& heard) { return !heard.as<Hello>().unicast; });
  listener.next(counted.where("with seqno 65535", is_last), 100'000 * bed.hello_interval());
  const Heard& after = listener.next(counted, bed.patience());
  must(judged(after, after.as<Hello>().seqno == Seqno{0}, "seqno 0 after 65535"));
}

CASE(Relay, "rfc8966/3.4.1/link-returns-after-outage", "A route comes back when its neighbour's Hellos do",
     "8966-3.4.1-hello-recomputes-cost") {
  peer.habits.hellos = false;
  control(observer.loses(canary, 1min));
  peer.habits.hellos = true;
  peer.greet();
  peer.announce(canary, {.origin = origin_b, .interval = Interval::of(16s)});
  must(observer.learns(a_route(canary), 2min));
}

CASE(Relay, "rfc8966/3.4.1/restarted-neighbour-accepted",
     "A neighbour that restarts with a lower Hello seqno is accepted again",
     "8966-3.4-neighbour-entry 8966-A.1-seqno-jump") {
  peer.hello_seqno = peer.hello_seqno - 900;
  peer.greet();
  bed.wait(1min);
  peer.announce(prefix_a);
  must(observer.learns(prefix_a));
}

CASE(Script, "rfc8966/3.4.2/ihus-to-every-neighbour", "Each of several neighbours keeps getting IHUs",
     "8966-3.4.2-periodic-ihus 8966-4.6.6-address") {
  const std::array crowd{&bed.neighbour(link0), &bed.neighbour(link0), &bed.neighbour(link0),
                         &bed.neighbour(link1)};
  bed.wait(1min);
  bed.look_back_to(bed.here());
  for (Neighbour* member : crowd) must(member->is_heard());
}

CASE(Script, "rfc8966/3.4.2/ihus-despite-busy-neighbour",
     "One neighbour's requests do not cost another its IHUs", "8966-3.4.2-periodic-ihus 8966-3.1-deadline") {
  Neighbour& busy = bed.neighbour(link0, {.timestamps = true});
  Neighbour& quiet = bed.neighbour(link0);
  const Heard* last = &quiet.fresh_ihu();
  const Mark start = bed.here();
  // A request may draw an extra IHU and Hello. These fall on every phase of a count of three Hellos.
  for (int round = 1; round <= 15; ++round) {
    for (int hellos = round % 5 == 0 ? 3 : 2; hellos > 0; --hellos) busy.next(a_hello(), bed.patience());
    busy.send(wildcard_request());
  }
  quiet.fresh_ihu();
  bed.look_back_to(start);
  for (const Heard* next : quiet.heard(an_ihu(quiet.address()), start)) {
    const Duration promised = last->as<Ihu>().interval.duration();
    must(judged(*next, next->time() - last->time() <= 2 * promised,
                fmt::format("an IHU within the {} that frame {} promised at {}", in_seconds(promised),
                            last->number, in_seconds(last->time().time_since_epoch()))));
    last = next;
  }
}

CASE(Pair, "rfc8966/3.4.2/ihus-rarer-than-hellos", "On a lossless link, IHUs are rarer than Hellos",
     "8966-3.4.2-ihus-less-often") {
  bed.wait(bed.patience());
  const Mark start = bed.here();
  bed.wait(20 * bed.hello_interval());
  should(at_most("a number of IHUs in 20 Hello intervals",
                 static_cast<double>(observer.heard(an_ihu(observer.address()), start).size()),
                 0.75 * static_cast<double>(observer.heard(any_hello(), start).size())));
}

CASE(Relay, "rfc8966/3.4.2/txcost-follows-ihu",
     "A dearer IHU makes the neighbour's routes dearer, with no new Update",
     "8966-3.4.2-txcost-from-ihu 8966-3.4.2-ihu-recomputes-cost") {
  peer.habits.rxcost = 2000;
  peer.send(peer.ihu());
  should(observer.learns(a_route(canary).metric_at_least(usual_metric + link_cost + 100)),
         "how a finite txcost enters the cost is local policy");
}

CASE(Relay, "rfc8966/3.4.2/ihu-lasts-its-interval", "An IHU stays valid for the Interval that it carries",
     "8966-3.4.2-ihu-hold-time 8966-4.6.6-interval") {
  peer.pause_ihus(2min);
  must(observer.keeps(canary, 100s));
}

CASE(Relay, "rfc8966/3.4.2/ihu-expires", "Without IHUs a link goes down, though Hellos still arrive",
     "8966-3.4.2-ihu-expiry") {
  peer.pause_ihus(4s);
  must(observer.loses(canary, 1min));
}

CASE(Relay, "rfc8966/3.4.2/no-route-before-first-ihu",
     "A neighbour that has never sent an IHU carries no route",
     "8966-3.4.3-cost-infinite-txcost 8966-3.5.2-infinite-cost") {
  Neighbour& deaf = bed.neighbour(link0, {.ihus = false});
  deaf.announce(prefix_a);
  must(observer.never_learns(prefix_a));
  deaf.send(deaf.ihu());
  deaf.announce(prefix_a);
  control(observer.learns(prefix_a));
}

CASE(Relay, "rfc8966/3.4.3/cost-positive", "A txcost of 0 does not make the link free",
     "8966-3.4.3-cost-positive 8966-3.5.2-strictly-monotonic") {
  peer.habits.rxcost = 0;
  peer.send(peer.ihu());
  peer.announce(prefix_a);
  should(observer.never_learns(a_route(prefix_a).metric_below(usual_metric + 1)),
         "the algorithm that the same section recommends (A.2.1) gives this link a cost of 0");
}

CASE(Relay, "rfc8966/3.4.3/cost-infinite-without-hellos",
     "A link goes down when Hellos stop, though IHUs still arrive",
     "8966-3.4.3-cost-infinite-without-hellos 8966-3.4.1-hello-recomputes-cost") {
  peer.habits.hellos = false;
  must(observer.loses(canary, 1min));
}

CASE(Relay, "rfc8966/3.4.3/no-route-before-first-hello",
     "A speaker that has never sent a Hello carries no route",
     "8966-3.4.3-cost-infinite-without-hellos 8966-3.4-neighbour-entry") {
  Neighbour& mute = bed.stranger(link0);
  mute.send(mute.ihu(), router_id(origin_a), update(prefix_a));
  must(observer.never_learns(prefix_a));
}

CASE(Relay, "rfc8966/3.4.3/cost-infinite-with-txcost", "An IHU with an infinite Rxcost takes the link down",
     "8966-3.4.3-cost-infinite-txcost 8966-3.5.2-infinite-cost 8966-3.4.2-txcost-from-ihu") {
  peer.pause_ihus();
  peer.send(peer.ihu().rxcost(unreachable));
  must(observer.loses(canary));
}

}  // namespace babelspec::script
