// Sections 3.1 and 3.3: how TLVs travel, and acknowledgments.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

// How many of the values lie well apart. A timer on a fixed grid gives a few, and jitter many.
int variety(std::vector<Duration> values) {
  std::ranges::sort(values);
  int count = 0;
  for (auto next = values.begin(); next != values.end(); ++count)
    next = std::ranges::lower_bound(values, *next + 5ms);
  return count;
}

struct Acknowledger : Script {
  Acknowledger(Bed& its_bed, Notebook& its_notebook) : Script(its_bed, its_notebook) {}

  Observation acknowledges(int opaque, Duration interval = 2s) {
    peer.send({.body = {ack_request(opaque, interval)}, .unicast = true});
    return peer.hears(an_ack(opaque));
  }

  // As a control.
  void try_plain() {
    bed.rely_on(Basic::acknowledges);
    control(acknowledges(1));
  }

  Neighbour& peer = bed.neighbour(link0);
};

}  // namespace

CASE(Ipv4Relay, "rfc8966/3.1/ipv4-routes-over-ipv6", "IPv4 routes are announced over IPv6 alone",
     "8966-3.1-ipv6-transport") {
  bed.require_outside(Mode::ipv4_transport);
  peer.announce(ipv4_a);
  control(observer.learns(ipv4_a));
  const auto over_ipv4 = [](const Heard& heard) {
    return heard.frame->datagram.source.family == Family::ipv4;
  };
  should(bed.never_hears(anything().where("over IPv4", over_ipv4), bed.cycle()));
}

CASE(Relay, "rfc8966/3.1/update-by-unicast", "An Update counts when it arrives by unicast",
     "8966-3.1-either-destination") {
  peer.send({.body = {router_id(origin_a), update(prefix_a)}, .unicast = true});
  must(observer.learns(prefix_a));
}

CASE(Pair, "rfc8966/3.1/multicast-hello-by-unicast", "A Multicast Hello counts when it arrives by unicast",
     "8966-3.1-either-destination") {
  const auto greet = [&](bool unicast) {
    Neighbour& stranger = bed.stranger(link0);
    stranger.habits.hello_interval = 1min;
    for (int count = 0; count < 16; ++count) stranger.send({.body = {stranger.hello()}, .unicast = unicast});
    return stranger.is_heard();
  };
  control(greet(false));
  must(greet(true));
}

CASE(Relay, "rfc8966/3.1/every-tlv-of-a-packet", "Each of fifty Updates in one packet is processed",
     "8966-3.1-several-tlvs") {
  RawPacket packet{{router_id(origin_a)}};
  for (int n = 1; n <= 50; ++n) packet.body.push_back(update(ipv6(0x100 + n)));
  peer.send(packet);
  for (int n = 1; n <= 50; ++n) must(observer.learns(ipv6(0x100 + n)));
}

CASE(Relay, "rfc8966/3.1/empty-packet", "A packet with no TLV does no harm", "8966-3.1-several-tlvs") {
  peer.send(RawPacket{});
  must(is_unharmed());
}

CASE(Pair, "rfc8966/3.1/jitter-applied", "The time between Hellos varies at random", "8966-3.1-jitter") {
  std::vector<Duration> gaps;
  for (Instant last = observer.next(a_hello(), bed.patience()).time(); gaps.size() < 48;) {
    const Instant next = observer.next(a_hello(), bed.patience()).time();
    gaps.push_back(next - std::exchange(last, next));
  }
  should(at_least("a number of distinct periods", variety(gaps), 18).given("among 48"));
}

CASE(Pair, "rfc8966/3.1/reply-within-half-hello-interval", "A reply waits for half a Hello interval at most",
     "8966-3.1-delay-bound") {
  for (int round = 0; round < 16; ++round) {
    observer.send(route_request(ipv6(round)));
    control_answer(observer.hears(an_update(ipv6(round))));
    should(observer.hears(an_update(ipv6(round)), bed.hello_interval() / 2 + bed.tolerance()));
    bed.wait(bed.hello_interval() * (round % 5) / 4);
  }
}

CASE(Acknowledger, "rfc8966/3.3/ack-request-answered", "An Acknowledgment Request is answered by unicast",
     "8966-3.3-ack-reply 8966-3.3-ack-unicast") {
  must(acknowledges(0x1234));
  notebook.basic_shown = true;
  must(peer.hears(an_ack(0x1234).by_unicast()).under("8966-3.3-ack-unicast"));
}

CASE(Acknowledger, "rfc8966/3.3/multicast-ack-request-answered",
     "An Acknowledgment Request that arrives by multicast is answered",
     "8966-3.3-multicast-ack-request 8966-3.3-ack-unicast") {
  try_plain();
  peer.send(ack_request(2));
  must(peer.hears(an_ack(2)).under("8966-3.3-multicast-ack-request"));
  must(peer.hears(an_ack(2).by_unicast()));
}

CASE(Acknowledger, "rfc8966/3.3/each-ack-request-answered",
     "Several requests in one packet are each answered", "8966-3.3-ack-reply") {
  try_plain();
  peer.send({.body = {ack_request(2), ack_request(3), ack_request(4)}, .unicast = true});
  for (const int opaque : {2, 3, 4}) must(peer.hears(an_ack(opaque)));
}

CASE(Acknowledger, "rfc8966/3.3/each-requester-answered",
     "Two neighbours that use the same Opaque value each get an answer",
     "8966-3.3-ack-reply 8966-4.6.4-opaque") {
  Neighbour& other = bed.neighbour(link0);
  try_plain();
  peer.send(ack_request(2));
  other.send(ack_request(2));
  must(peer.hears(an_ack(2)));
  must(other.hears(an_ack(2)));
}

CASE(Relay, "rfc8966/3.3/ack-requests-sparing", "The target does not ask for every packet to be acknowledged",
     "8966-3.3-ack-requests-sparing") {
  const Mark start = bed.here();
  bed.wait(bed.cycle());
  should(at_most("a number of Acknowledgment Requests",
                 static_cast<double>(observer.heard(an_ack_request(), start).size()),
                 static_cast<double>(observer.heard(any_hello(), start).size()) / 2));
}

CASE(Acknowledger, "rfc8966/4.6.3/ack-within-interval",
     "The Acknowledgment leaves before the request's Interval is over",
     "8966-4.6.3-ack-in-time 8966-3.1-deadline 8966-4.1.2-centiseconds") {
  try_plain();
  int opaque = 1;
  for (const Duration interval : {100ms, 500ms, 2000ms}) {
    for (int round = 0; round < 12; ++round) {
      peer.send({.body = {ack_request(++opaque, interval)}, .unicast = true});
      must(peer.hears(an_ack(opaque), interval + bed.tolerance()));
      bed.wait(300ms);
    }
  }
}

CASE(Acknowledger, "rfc8966/4.6.3/longest-interval", "A request with the longest Interval is answered too",
     "8966-4.6.3-ack-in-time 8966-4.1.1-big-endian") {
  bed.takes(11min);
  try_plain();
  peer.send({.body = {ack_request(2).interval(infinite_interval)}, .unicast = true});
  must(peer.hears(an_ack(2), infinite_interval.duration()));
}

CASE(Acknowledger, "rfc8966/4.6.4/opaque-extremes",
     "Opaque values of 0, 0x8000 and 0xFFFF come back unchanged", "8966-4.6.4-opaque") {
  try_plain();
  for (const int opaque : {0x0000, 0x8000, 0xffff}) must(acknowledges(opaque));
}

CASE(Relay, "rfc8966/4.6.4/unsolicited-ack-skipped",
     "An Acknowledgment that nobody asked for is skipped, sub-TLVs and all", "8966-4.6.4-sub-tlvs") {
  peer.send({.body = {ack(7).with({sub_padn(3), unknown_optional()}), router_id(origin_a), update(prefix_a)},
             .unicast = true});
  must(observer.learns(prefix_a));
}

}  // namespace babelspec::script
