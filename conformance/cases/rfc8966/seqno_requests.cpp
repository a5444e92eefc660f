// Sections 3.8.1.2 and 4.6.11: Seqno Requests that the target receives for routes that it has learnt.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

struct Forwarder : Fork {
  using Fork::Fork;

  RawTlv request(Seqno seqno = usual_seqno + 1) const { return seqno_request(prefix_a, origin_a, seqno); }
  static void ask(Neighbour& asker, const RawTlv& tlv) { asker.send({.body = {tlv}, .unicast = true}); }

  Observation answers(const RawTlv& tlv) {
    return at_least_once(3, [&](int /*trial*/) {
      ask(observer, tlv);
      return observer.hears(a_route(prefix_a), quiet_window());
    });
  }

  Observation forwards(const RawTlv& tlv, const Prefix& prefix) {
    ask(observer, tlv);
    return peer.hears(a_seqno_request(prefix));
  }
  Observation forwards(const RawTlv& tlv) { return forwards(tlv, prefix_a); }

  Observation forwards_with_hop_count(std::uint8_t hop_count, Seqno seqno = usual_seqno + 1) {
    const Heard& heard = *must(forwards(request(seqno).hop_count(hop_count)));
    return judged(heard, heard.as<SeqnoRequest>().hop_count == hop_count - 1,
                  fmt::format("a Hop Count of {}", hop_count - 1))
        .under("8966-3.8.1.2-hop-count-decremented");
  }

  // A second request follows the first at once, from another neighbour. Returns the frames that result.
  HeardList forwards_of_pair(Seqno first, Seqno second) {
    const Mark start = bed.here();
    control(forwards(request(first)));
    ask(rival, request(second));
    bed.wait(500ms);
    return peer.heard(a_seqno_request(prefix_a), start);
  }
};
using Ipv4Forwarder = With<Forwarder, Feature::ipv4>;

}  // namespace

CASE(Forwarder, "rfc8966/3.8.1.2/same-seqno-answered", "A request for the route's own seqno is answered",
     "8966-3.8.1.2-satisfied-by-seqno 8966-4.6.11-prefix") {
  must(answers(request(usual_seqno)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/older-seqno-answered",
     "A request for an older seqno is answered, counting across the wrap",
     "8966-3.8.1.2-satisfied-by-seqno 8966-3.2.1-seqno-order") {
  must(answers(request({65'000})));
}

CASE(Forwarder, "rfc8966/3.8.1.2/other-router-id-answered",
     "A request for another router-id is answered, whatever its seqno",
     "8966-3.8.1.2-satisfied-by-router-id") {
  must(answers(seqno_request(prefix_a, origin_b, usual_seqno + 1)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/last-hop-answered",
     "A Hop Count of 1 does not keep a request from being answered", "8966-3.8.1.2-satisfied-by-seqno") {
  must(answers(request(usual_seqno).hop_count(1)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/satisfied-request-not-forwarded",
     "A request that is answered goes no further", "8966-3.8.1.2-satisfied-by-seqno") {
  ask(observer, request(usual_seqno));
  must(bed.never_hears(a_seqno_request(prefix_a), bed.patience()));
  control(forwards(request()));
}

CASE(Forwarder, "rfc8966/3.8.1.2/request-forwarded",
     "A request that cannot be satisfied goes on towards the source, unchanged",
     "8966-3.8.1.2-forward-feasible 8966-4.6.11-prefix") {
  must(forwards(request(usual_seqno + 3)));
  must(peer.hears(a_seqno_request(prefix_a).from(origin_a).seqno(usual_seqno + 3)));
}

CASE(Ipv4Forwarder, "rfc8966/3.8.1.2/ipv4-request-forwarded", "A request for an IPv4 prefix is forwarded",
     "8966-3.8.1.2-forward-feasible 8966-4.6.11-prefix") {
  establish(ipv4_a);
  must(forwards(seqno_request(ipv4_a, origin_a, usual_seqno + 1), ipv4_a));
}

CASE(Forwarder, "rfc8966/3.8.1.2/multicast-request-forwarded",
     "A request that arrived by multicast is forwarded",
     "8966-3.8.1.2-forward-feasible 8966-3.1-either-destination") {
  observer.send(request());
  must(peer.hears(a_seqno_request(prefix_a)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/request-across-wrap-forwarded",
     "A request for seqno 0 is forwarded when the route has 65535",
     "8966-3.8.1.2-forward-feasible 8966-3.2.1-seqno-order") {
  establish(prefix_b, {.seqno = {65535}});
  must(forwards(seqno_request(prefix_b, origin_a, {0}), prefix_b));
}

CASE(Forwarder, "rfc8966/3.8.1.2/far-request-forwarded", "A request that is 1000 ahead is forwarded",
     "8966-3.8.1.2-forward-feasible 8966-3.8.1.2-far-ahead") {
  should(forwards(request(usual_seqno + 1000)).under("8966-3.8.1.2-far-ahead"),
         "no lawful node asks for a seqno so far ahead, and dropping the request guards the seqno");
}

CASE(Forwarder, "rfc8966/3.8.1.2/hop-count-decremented", "The Hop Count goes down by one, even from 255",
     "8966-3.8.1.2-hop-count-decremented 8966-3.8.1.2-forward-feasible") {
  int step = 0;
  for (const std::uint8_t hop_count : Bytes{255, 128, 127, 3}) {
    must(forwards_with_hop_count(hop_count, usual_seqno + ++step));
    peer.announce(prefix_a, {.seqno = usual_seqno + step});
    bed.wait(bed.patience());
  }
}

CASE(Forwarder, "rfc8966/4.6.11/hop-count-2-forwarded", "A Hop Count of 2 is enough to be forwarded",
     "8966-3.8.1.2-forward-feasible 8966-3.8.1.2-hop-count-decremented") {
  must(forwards_with_hop_count(2));
}

CASE(Forwarder, "rfc8966/4.6.11/hop-count-1-not-forwarded",
     "A request with a Hop Count of 1 is not forwarded", "8966-4.6.11-last-hop") {
  ask(observer, request().hop_count(1));
  bed.wait(bed.patience());
  must(bed.never_hears(a_seqno_request(prefix_a), bed.patience()));
  control(forwards(request(usual_seqno + 2)));
}

CASE(Forwarder, "rfc8966/4.6.11/hop-count-0-not-forwarded", "A Hop Count of 0 does not wrap round to 255",
     "8966-3.8.1.2-hop-count-decremented 8966-4.6.11-last-hop") {
  ask(observer, request().hop_count(0));
  must(bed.never_hears(a_seqno_request(prefix_a), bed.patience()));
  control(forwards(request(usual_seqno + 2)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-by-unicast", "A request is forwarded by unicast",
     "8966-3.8.1.2-forward-unicast") {
  control(forwards(request()));
  bed.wait(bed.patience());
  for (const Heard* heard : bed.heard(a_seqno_request(prefix_a), bed.stimulus())) {
    must(judged(*heard, !heard->frame->datagram.destination.is_multicast(), "a unicast destination"));
  }
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-to-one-neighbour",
     "With two routes to choose from, a request goes to one neighbour", "8966-3.8.1.2-forward-once") {
  rival.announce(prefix_a, {.metric = distance(prefix_a) - 1});
  bed.wait(bed.patience());
  ask(observer, request());
  control(bed.hears(a_seqno_request(prefix_a), bed.patience()));
  Neighbour& other = peer.heard(a_seqno_request(prefix_a)).empty() ? peer : rival;
  must(other.never_hears(a_seqno_request(prefix_a)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/not-back-to-requester",
     "A request does not go back to the neighbour that sent it", "8966-3.8.1.2-not-back-to-requester") {
  ask(peer, request());
  must(peer.never_hears(a_seqno_request(prefix_a)));
  control(forwards(request(usual_seqno + 2)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-along-fallback",
     "If the next hop itself asks, another feasible route is used", "8966-3.8.1.2-forward-feasible") {
  rival.announce(prefix_a, {.metric = distance(prefix_a) - 1});
  bed.wait(bed.patience());
  ask(peer, request());
  must(rival.hears(a_seqno_request(prefix_a)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/feasible-route-preferred",
     "A request follows a feasible route in preference to an unfeasible one",
     "8966-3.8.1.2-forward-feasible") {
  Neighbour& third = bed.neighbour(link2, {.rxcost = 1000});
  offer_unfeasible(rival, prefix_a);
  third.announce(prefix_a, {.metric = distance(prefix_a) - 1});
  bed.wait(bed.patience());
  ask(peer, request(usual_seqno + 2));  // The target may have asked for the next seqno itself.
  must(third.hears(a_seqno_request(prefix_a)));

  // The same with the feasible route as the older of the two.
  establish(prefix_b);
  third.announce(prefix_b, {.metric = distance(prefix_b) - 1});
  offer_unfeasible(rival, prefix_b);
  ask(peer, seqno_request(prefix_b, origin_a, usual_seqno + 2));
  must(third.hears(a_seqno_request(prefix_b)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-along-unfeasible",
     "A request follows an unfeasible route if there is no other", "8966-3.8.1.2-forward-unfeasible") {
  offer_unfeasible(rival, prefix_a);
  ask(peer, request());
  should(rival.hears(a_seqno_request(prefix_a)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/unknown-prefix-not-forwarded",
     "A request for a prefix that is not advertised goes nowhere", "8966-3.8.1.2-forward-only-advertised") {
  ask(observer, seqno_request(prefix_b, origin_a, usual_seqno + 1));
  must(bed.never_hears(a_seqno_request(prefix_b), bed.patience()));
  control(forwards(request()));
}

CASE(Forwarder, "rfc8966/3.8.1.2/unadvertised-prefix-not-forwarded",
     "A request goes nowhere while the only route to its prefix is unfeasible",
     "8966-3.8.1.2-forward-only-advertised") {
  offer_unfeasible(rival, prefix_a);
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(30s);
  const Seqno telltale = usual_seqno + 7;  // The target's own requests are for the next one.
  ask(observer, request(telltale));
  should(bed.never_hears(a_seqno_request(prefix_a).seqno(telltale), bed.patience()),
         "section 3.8.2 lets a node send a request of its own at any time");
  control(forwards(seqno_request(canary, canary_origin, telltale), canary));
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-once", "A request that gets no answer is not forwarded again",
     "8966-3.8.1.2-forward-once") {
  control(forwards(request()));
  bed.wait(1min);
  const HeardList copies = peer.heard(a_seqno_request(prefix_a));
  should(judged(*copies.back(), copies.size() == 1, fmt::format("one forwarded copy, not {}", copies.size())),
         "section 3.2.7 gives each pending request, forwarded or not, a count of resends");
}

CASE(Forwarder, "rfc8966/3.8.1.2/request-for-each-prefix-forwarded",
     "Requests that differ only in their prefix, or in its length, are each forwarded",
     "8966-3.8.1.2-forward-feasible") {
  const Prefix longer = Prefix::of(prefix_a.address, 65);
  establish(prefix_b);
  establish(longer);
  for (const Prefix& each : {prefix_a, prefix_b, longer})
    ask(observer, seqno_request(each, origin_a, usual_seqno + 1));
  for (const Prefix& each : {prefix_a, prefix_b, longer}) must(peer.hears(a_seqno_request(each)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/request-for-new-source-forwarded",
     "A request for a route's new router-id is no duplicate of one for its old",
     "8966-3.8.1.2-forward-feasible") {
  control(forwards(request()));
  peer.announce(prefix_a, {.origin = origin_b});
  control(observer.learns(a_route(prefix_a).from(origin_b)));
  ask(observer, seqno_request(prefix_a, origin_b, usual_seqno + 1));
  must(peer.hears(a_seqno_request(prefix_a).from(origin_b)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/forwarded-urgently", "A request is forwarded at once",
     "8966-3.8.1.2-forward-urgent") {
  for (int trial = 1; trial <= 16; ++trial) {
    control(forwards(request(usual_seqno + trial)));
    should(peer.hears(a_seqno_request(prefix_a), urgently()));
    peer.announce(prefix_a, {.seqno = usual_seqno + trial});
    bed.wait(bed.hello_interval() * (4 + trial) / 4);
  }
}

CASE(Forwarder, "rfc8966/3.8.1.2/reply-forwarded-urgently",
     "The Update that satisfies a forwarded request is passed back at once",
     "8966-3.8.1.2-reply-forwarded-urgently") {
  should(every_time(12, [&](int trial) {
    bed.wait(bed.hello_interval() / 2);  // Past any limit on the rate of triggered updates.
    control(forwards(request(usual_seqno + trial)));
    peer.announce(prefix_a, {.seqno = usual_seqno + trial});
    return observer.hears(a_route(prefix_a).seqno(usual_seqno + trial), urgently());
  }));
}

CASE(Forwarder, "rfc8966/3.8.1.2/reply-reaches-every-requester",
     "The reply is passed back to each neighbour that asked, though an older Update came first",
     "8966-3.8.1.2-reply-forwarded-urgently") {
  for (const Prefix& subject : {prefix_a, prefix_b, prefix_c}) {
    establish(subject);
    await_periodic_update();
    bed.wait(bed.hello_interval() / 2);
    const RawTlv wish = seqno_request(subject, origin_a, usual_seqno + 2);
    control(forwards(wish, subject));
    ask(rival, wish);
    bed.wait(100ms);
    peer.announce(subject, {.seqno = usual_seqno + 1});
    bed.wait(300ms);
    peer.announce(subject, {.seqno = usual_seqno + 2});
    for (Neighbour* asker : {&observer, &rival})
      should(asker->hears(a_route(subject).seqno(usual_seqno + 2), bed.hello_interval()));
  }
}

CASE(Forwarder, "rfc8966/3.8.1.2/duplicate-suppressed",
     "The same request from a second neighbour is not forwarded again", "8966-3.8.1.2-redundant-suppressed") {
  const HeardList forwarded = forwards_of_pair(usual_seqno + 1, usual_seqno + 1);
  should(judged(*forwarded.back(), forwarded.size() == 1, "one forwarded request for the two"));
}

CASE(Forwarder, "rfc8966/3.8.1.2/lesser-request-suppressed",
     "A request for a smaller seqno than one just forwarded is not forwarded",
     "8966-3.8.1.2-redundant-suppressed") {
  const HeardList forwarded = forwards_of_pair(usual_seqno + 2, usual_seqno + 1);
  should(judged(*forwarded.back(), forwarded.size() == 1, "one forwarded request for the two"));
}

CASE(Forwarder, "rfc8966/3.8.1.2/greater-request-forwarded",
     "A request for a greater seqno than one just forwarded is forwarded", "8966-3.8.1.2-forward-feasible") {
  forwards_of_pair(usual_seqno + 1, usual_seqno + 2);
  must(peer.hears(a_seqno_request(prefix_a).seqno(usual_seqno + 2)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/greater-request-from-same-neighbour",
     "A neighbour's request for a greater seqno than its last is forwarded",
     "8966-3.8.1.2-forward-feasible") {
  control(forwards(request()));
  bed.wait(5s);
  ask(observer, request(usual_seqno + 2));
  must(peer.hears(a_seqno_request(prefix_a).seqno(usual_seqno + 2)));
}

CASE(Forwarder, "rfc8966/3.8.1.2/late-repeat-forwarded", "The same request is forwarded again minutes later",
     "8966-3.8.1.2-forward-feasible") {
  control(forwards(request()));
  bed.wait(3min);
  must(forwards(request()));
}

}  // namespace babelspec::script
