// Section 4.4: a packet cannot be held back for ever.

#include "conformance/cases/fixtures/guard.hpp"

namespace babelspec::script {
namespace {

struct Delayer : Guard {
  using Guard::Guard;

  // The peer sends a last ordinary Hello, and signs a probe that is sent only after `delay`.
  Observation drops_after(Duration delay, const std::optional<RawPacket>& meanwhile = {}) {
    bed.takes(delay);
    peer.habits.answers_challenges = false;
    peer.send(peer.hello(), peer.ihu().interval(12s));
    const RawPacket delayed = peer.sign(probe());
    const auto step = bed.journal().summarise(fmt::format(
        "Wait {}{}", in_seconds(delay), meanwhile ? ", while that packet is sent every 20 s" : ""));
    for (const Instant end = bed.now() + delay; bed.now() < end; bed.wait(20s)) {
      if (meanwhile) peer.transmit(*meanwhile);
    }
    return drops(delayed).given(fmt::format("(the probe was held back for {})", in_seconds(delay)));
  }
};

// Six times the default. The RFC asks only for a finite time, which no test can refute.
constexpr Duration for_ever = 30min;

using Steady = With<Script, Feature::mac>;

}  // namespace

CASE(Delayer, "rfc8967/4.4/silent-neighbour-forgotten",
     "After half an hour of silence, a neighbour's Index is unknown", "8967-4.4-state-expires") {
  must(drops_after(for_ever));
}

CASE(Delayer, "rfc8967/4.4/forgotten-within-default",
     "After six minutes of silence, a neighbour's Index is unknown", "8967-4.4-default-expiry") {
  should(drops_after(6min));
}

CASE(Delayer, "rfc8967/4.4/failed-challenges-do-not-prolong",
     "Challenges that go unanswered do not keep an Index alive", "8967-4.4-failures-do-not-prolong") {
  must(drops_after(for_ever, signed_as(other_index, 0, {{hello(peer.hello_seqno + 1, 1min)}})));
}

CASE(Delayer, "rfc8967/4.4/replays-do-not-prolong", "Replayed packets do not keep an Index alive",
     "8967-4.4-state-expires") {
  const RawPacket packet =
      peer.sign({.body = {peer.hello(), challenge_request(some_octets(8))}, .unicast = true});
  peer.send(packet);
  must(drops_after(for_ever, packet));
}

CASE(Steady, "rfc8967/4.4/steady-neighbour-remembered",
     "A neighbour whose packets keep coming is not challenged again", "8967-4.4-default-expiry") {
  bed.takes(12min);
  Neighbour& peer = bed.neighbour(link0);
  bed.wait(bed.patience());
  bed.look_back_to(bed.here());
  should(peer.never_hears(a_challenge_request(), 12min));
}

}  // namespace babelspec::script
