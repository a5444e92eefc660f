// Section 3.5.4: the hold time.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

// The rival offers a prefix that covers the peer's prefix_a.
struct Covered : KernelFork {
  Covered(Bed& its_bed, Notebook& its_notebook) : KernelFork(its_bed, its_notebook) {
    bed.require_relaying();  // Holding a prefix guards against loops, and a stub is in none.
    rival.announce(cover, {.origin = origin_b});
    control(bed.forwards(prefix_b, rival));
    control(bed.forwards(prefix_a, peer));
  }

  // Without acknowledgments, the target cannot know that its retraction arrived.
  void stop_acknowledging() {
    for (Neighbour* neighbour : {&peer, &rival, &observer}) neighbour->habits.acknowledges = false;
  }

  void await_loss(const Prefix& prefix, Duration extra = {}) {
    control(observer.loses(prefix, extra));
    bed.wait(1s);
  }

  void retract_unacknowledged() {
    stop_acknowledging();
    peer.retract(prefix_a);
    await_loss(prefix_a);
  }

  const Prefix cover = ipv6(0, 56);
};

// A way to lose a prefix, which is returned.
struct Loss {
  std::string_view name;
  std::string_view words;
  std::function<Prefix(Covered&)> bring_about;
};

const std::vector<Loss> losses{
    {"after-link-loss", "whose link went down",
     [](Covered& it) {
       it.peer.habits.rxcost = unreachable;
       it.peer.send(it.peer.ihu());
       it.await_loss(it.prefix_a);
       return it.prefix_a;
     }},
    {"after-wildcard", "that a wildcard retracted",
     [](Covered& it) {
       it.peer.forget(it.prefix_a);
       it.peer.send(wildcard_retraction());
       it.await_loss(it.prefix_a);
       return it.prefix_a;
     }},
    {"after-expiry", "that has expired",
     [](Covered& it) {
       it.peer.forget(it.prefix_a);
       it.peer.send(router_id(it.origin_a), update(it.prefix_a).interval(16s));
       it.await_loss(it.prefix_a, 2min);
       return it.prefix_a;
     }},
    {"despite-unfeasible-route", "with only an unfeasible route",
     [](Covered& it) {
       it.retract_unacknowledged();
       it.rival.announce(it.prefix_a, {.metric = it.distance(it.prefix_a) + 500});
       it.bed.wait(1s);
       return it.prefix_a;
     }},
    {"under-later-cover", "that was lost before it had a cover",
     [](Covered& it) {
       const Prefix lost = it.ipv6(0x10a);
       it.establish(lost);
       it.peer.retract(lost);
       it.await_loss(lost);
       it.rival.announce(it.ipv6(0x100, 56), {.origin = it.origin_b});
       it.control(it.bed.forwards(it.ipv6(0x10b), it.rival));
       return lost;
     }},
    {"in-ipv4", "of IPv4",
     [](Covered& it) {
       it.bed.require(Feature::ipv4);
       it.rival.announce(it.ipv4(16, 15), {.origin = it.origin_b});
       it.establish(it.ipv4_a);
       it.control(it.bed.forwards(it.ipv4_b, it.rival));
       it.peer.retract(it.ipv4_a);
       it.await_loss(it.ipv4_a);
       return it.ipv4_a;
     }},
};

}  // namespace

CASE(Covered, "rfc8966/3.5.4/retracted-prefix-held",
     "A retracted prefix does not fall through to a shorter one", "8966-3.5.4-no-shorter-prefix") {
  retract_unacknowledged();
  must(bed.does_not_forward(prefix_a));
}

CASES(Covered, losses, "rfc8966/3.5.4/prefix-held-{}", "A prefix {} does not fall through to a shorter one",
      "8966-3.5.4-no-shorter-prefix") {
  stop_acknowledging();
  must(bed.does_not_forward(row.bring_about(*this)));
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
  must(bed.forwards(prefix_a, peer));
}

CASE(Covered, "rfc8966/3.5.4/hold-expires",
     "In the end the retracted route is flushed, and the shorter prefix takes over",
     "8966-3.5.3-expiry-flushes") {
  bed.takes(20min);
  peer.announce(prefix_a, {.interval = Interval::of(10s)});
  retract_unacknowledged();
  must(bed.forwards(prefix_a, rival, 20min));
}

CASE(Covered, "rfc8966/3.5.4/hold-ends-when-acknowledged", "Acknowledged retractions end the hold early",
     "8966-3.5.4-hold-by-acknowledgment") {
  peer.retract(prefix_a);
  should(bed.forwards(prefix_a, rival).given("once every neighbour could have acknowledged the retraction"));
}

CASE(Covered, "rfc8966/3.5.4/hold-awaits-every-neighbour",
     "The hold lasts while any one neighbour has not acknowledged", "8966-3.5.4-hold-time") {
  Neighbour& link_mate = bed.neighbour(link1);
  int subnet = 0x10;
  for (Neighbour* laggard : {&observer, &link_mate, &rival}) {
    const Prefix subject = ipv6(++subnet);
    establish(subject);
    laggard->habits.acknowledges = false;
    peer.retract(subject);
    await_loss(subject);
    bed.wait(bed.patience());
    should(
        bed.does_not_forward(subject).given(fmt::format("while {} has not acknowledged", laggard->name())));
    laggard->habits.acknowledges = true;
  }
}

CASE(Covered, "rfc8966/3.5.4/hold-outlasts-stray-acknowledgment",
     "An Acknowledgment with another Opaque value does not end the hold", "8966-3.5.4-hold-time") {
  observer.habits.acknowledges = false;
  peer.retract(prefix_a);
  await_loss(prefix_a);
  for (const Heard* request : observer.heard(an_ack_request()))
    observer.send({.body = {ack(request->as<AckRequest>().opaque ^ 0x4000)}, .unicast = true});
  bed.wait(bed.hello_interval());
  should(bed.does_not_forward(prefix_a));
}

CASE(Covered, "rfc8966/3.5.4/hold-outlasts-void-acknowledgment",
     "An Acknowledgment with an unknown mandatory sub-TLV does not end the hold", "8966-4.4-mandatory") {
  observer.habits.acknowledges = false;
  peer.retract(prefix_a);
  await_loss(prefix_a);
  const HeardList requests = observer.heard(an_ack_request());
  if (requests.empty()) skip("the target asks for no Acknowledgment of a retraction");
  control(bed.does_not_forward(prefix_a));
  for (const Heard* request : requests)
    observer.send(
        {.body = {ack(request->as<AckRequest>().opaque).with(unknown_mandatory())}, .unicast = true});
  bed.wait(1s);
  must(bed.does_not_forward(prefix_a));
  for (const Heard* request : requests)
    observer.send({.body = {ack(request->as<AckRequest>().opaque)}, .unicast = true});
  skip_unless(bed.forwards(prefix_a, rival), "a proper Acknowledgment does not end the hold either");
}

CASE(Covered, "rfc8966/3.5.4/new-route-outlives-hold",
     "A route that ended a hold stays when the hold would have", "8966-3.5.4-hold-ends-on-update") {
  peer.announce(prefix_a, {.interval = Interval::of(10s)});
  retract_unacknowledged();
  const HeardList requests = bed.heard(an_ack_request(), bed.stimulus());
  observer.announce(prefix_a, {.seqno = usual_seqno + 1});
  control(bed.forwards(prefix_a, observer));
  for (Neighbour* late : {&peer, &rival, &observer}) {
    for (const Heard* request : requests)
      late->send({.body = {ack(request->as<AckRequest>().opaque)}, .unicast = true});
  }
  for (int look = 0; look < 12; ++look) {
    bed.wait(10s);
    must(bed.forwards(prefix_a, observer));
  }
}

CASE(Covered, "rfc8966/3.5.3/retractions-do-not-prolong-route",
     "Retractions that keep coming do not put off the flushing of their route", "8966-3.5.3-expiry-reset") {
  bed.takes(20min);
  const Offer brief{.interval = Interval::of(10s)};
  establish(prefix_c, brief);
  peer.announce(prefix_a, brief);
  peer.retract(prefix_c);  // Only once, for comparison.
  retract_unacknowledged();
  // Returns whether the prefix has fallen through to the cover.
  const auto keep_retracting = [&](const Prefix& watched, Duration limit) {
    for (const Instant deadline = bed.now() + limit;;) {
      peer.send(router_id(origin_a), retraction(prefix_a).interval(brief.interval));
      Observation flushed = bed.forwards(watched, rival);
      if (flushed || bed.now() > deadline) return flushed;
    }
  };
  control(keep_retracting(prefix_c, 20min));
  must(keep_retracting(prefix_a, 2min)
           .given("(they were retracted together, and the other has been flushed)"));
}

}  // namespace babelspec::script
