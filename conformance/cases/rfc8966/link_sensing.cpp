// Appendices A.1 and A.2: the recommended ways to tell a link's cost. Nothing here fails.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct Sensor : Relay {
  using Relay::Relay;

  // A last Hello, whose seqno is so far from the expected one. Its long Interval then freezes the history.
  void last_hello(int skipped) {
    peer.hello_seqno = peer.hello_seqno + skipped;
    peer.pause_hellos(150s, peer.hello());
  }

  // For a minute, the peer's Hellos are lost in this pattern, in which 1 is one that arrives.
  void lose_hellos(std::string_view pattern, Duration interval = 2s) {
    peer.habits.hellos = false;
    peer.habits.hello_interval = interval;
    const Mark start = bed.here();
    for (std::size_t i = 0; bed.now() < start.time + 1min || i % pattern.size() != 0; ++i) {
      const RawTlv hello = peer.hello();
      if (pattern[i % pattern.size()] == '1') peer.send(hello);
      bed.wait(interval);
    }
    last_hello(0);
    bed.look_back_to(start);
  }

  // The route is gone, or dearer than it was.
  Observation link_is_worse() {
    const Heard* last = observer.query(canary);
    const std::string expected = "the link to count as down, or as dearer";
    if (last == nullptr) return {true, expected};
    return judged(*last, last->as<Update>().metric.value > usual_metric + link_cost, expected);
  }

  int rxcost() { return peer.fresh_ihu().as<Ihu>().rxcost.value; }
};
using WirelessSensor = With<Sensor, Feature::wireless>;

}  // namespace

CASE(Sensor, "rfc8966/A.1/skipped-seqnos-count-as-lost", "Skipped Hello seqnos count as losses",
     "8966-A.1-fast-forward") {
  last_hello(7);
  should(link_is_worse());
}

CASE(Sensor, "rfc8966/A.1/seqno-jump-restarts-neighbour",
     "A Hello seqno far behind the expected one starts the neighbour afresh", "8966-A.1-seqno-jump") {
  peer.pause_ihus();
  last_hello(-500);
  should(link_is_worse());
}

CASE(Sensor, "rfc8966/A.1/late-hello-undoes-losses",
     "A Hello that was merely late takes back the losses counted meanwhile", "8966-A.1-undo-history") {
  peer.pause_hellos(4s, peer.hello());
  bed.wait(24s);
  last_hello(0);
  const int lossless = observer.fresh_ihu().as<Ihu>().rxcost.value;
  should(at_most("an rxcost", rxcost(), lossless));
}

CASE(Sensor, "rfc8966/A.1/hello-timer-has-margin",
     "A Hello that is a quarter of an Interval late is not a loss", "8966-A.1-hello-timer") {
  peer.habits.hellos = false;
  const Mark start = bed.here();
  for (int count = 0; count < 6; ++count, bed.wait(10s)) peer.send(peer.hello().interval(8s));
  last_hello(0);
  bed.look_back_to(start);
  should(observer.keeps(a_route(canary).metric_below(usual_metric + link_cost + 1)));
}

CASE(Sensor, "rfc8966/A.2.1/outage-detected-in-time",
     "A wired link is down within 3.5 Hello intervals of falling silent",
     "8966-A.2.1-k-out-of-j 8966-A.1-hello-timer") {
  bed.require_outside(Mode::wireless);
  peer.pause_hellos(20s, peer.hello());
  const Heard* retraction = control(observer.loses(canary, 3min));
  should(between("a silence before the route is withdrawn",
                 (retraction ? retraction->time() : bed.now()) - bed.stimulus().time, 30s,
                 70s + bed.patience()));
}

CASE(Sensor, "rfc8966/A.1/short-interval-outage", "A neighbour with ten Hellos a second is soon missed",
     "8966-A.1-hello-timer") {
  bed.require_outside(Mode::wireless);
  peer.pause_ihus();
  for (int trial = 0; trial < 3; ++trial) {
    peer.habits.hello_interval = 100ms;
    peer.habits.hellos = true;
    peer.greet();
    bed.wait(bed.patience() + trial * 330ms);
    peer.send(peer.ihu());
    peer.announce(canary, {.origin = bed.origin(0x10 + trial)});
    control(observer.learns(canary));
    peer.pause_hellos(100ms, peer.hello());
    // A second for a coarse timer, and half a Hello interval for the retraction's jitter.
    should(observer.hears(a_retraction(canary), 350ms + 1s + bed.hello_interval() / 2));
  }
}

CASE(Sensor, "rfc8966/A.2.1/one-in-three-lost", "A wired link that loses one Hello in three stays up",
     "8966-A.2.1-k-out-of-j") {
  bed.require_outside(Mode::wireless);
  lose_hellos("101");
  should(observer.keeps(canary));
}

CASE(Sensor, "rfc8966/A.2.1/two-in-three-lost", "A wired link that loses two Hellos in three is down",
     "8966-A.2.1-k-out-of-j") {
  bed.require_outside(Mode::wireless);
  lose_hellos("100");
  should(observer.loses(canary));
}

CASE(Sensor, "rfc8966/A.2.1/multicast-hellos-suffice",
     "Unicast Hellos that stop do not take down a link that has Multicast ones",
     "8966-A.2.1-either-kind 8966-3.2.4-hello-kinds-apart") {
  for (int count = 0; count < 4; ++count)
    peer.send({.body = {peer.unicast_hello().interval(1s)}, .unicast = true});
  should(observer.keeps(canary, 40s));
}

CASE(Sensor, "rfc8966/A.2.1/cost-is-txcost", "A wired link that is up costs what the neighbour's IHU says",
     "8966-A.2.1-cost-is-txcost") {
  bed.require_outside(Mode::wireless);
  for (const int txcost : {10, 700}) {
    peer.habits.rxcost = txcost;
    peer.send(peer.ihu());
    should(between("a metric", observer.metric_of(canary), usual_metric + txcost, usual_metric + txcost));
  }
}

CASE(WirelessSensor, "rfc8966/A.2.2/lossless-rxcost",
     "A wireless link that loses nothing has an rxcost of 256", "8966-A.2.2-etx-rxcost") {
  should(between("an rxcost", rxcost(), 256, 260));
}

CASE(WirelessSensor, "rfc8966/A.2.2/lossy-rxcost",
     "A wireless link that loses every other Hello has an rxcost of about 512", "8966-A.2.2-etx-rxcost") {
  lose_hellos("10");
  should(between("an rxcost", rxcost(), 330, 770));
}

CASE(WirelessSensor, "rfc8966/A.2.2/cost-is-product",
     "A wireless link's cost grows with the losses in both directions", "8966-A.2.2-etx-cost") {
  peer.habits.rxcost = 512;
  lose_hellos("10");
  const double product = rxcost() * 512 / 256.0;
  should(between("a cost", observer.metric_of(canary) - usual_metric, product * 0.95, product * 1.05));
}

CASE(WirelessSensor, "rfc8966/A.2.2/small-txcost-counts-as-256", "A txcost below 256 counts as 256",
     "8966-A.2.2-etx-cost") {
  should(between("a cost", observer.metric_of(canary) - usual_metric, 256, 260).given("for a txcost of 96"));
}

CASE(WirelessSensor, "rfc8966/B/ihu-with-each-hello-when-lossy",
     "By default a lossy link gets an IHU with every Hello", "8966-B-ihus-on-lossy-links") {
  // Only the seqnos show the losses, so the rxcost is steady and gives no cause for IHUs of its own.
  peer.habits.dress_hello = [&](const RawTlv& hello) {
    peer.hello_seqno = peer.hello_seqno + 1;
    return hello;
  };
  peer.greet();
  bed.wait(bed.patience());
  bed.look_back_to(bed.here());
  bed.wait(20 * bed.hello_interval());
  const auto count = [&](const Pattern& pattern) { return static_cast<double>(peer.heard(pattern).size()); };
  should(at_least("a number of IHUs", count(an_ihu(peer.address())), 0.9 * count(a_hello())));
}

}  // namespace babelspec::script
