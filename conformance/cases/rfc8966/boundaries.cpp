// Rules about values, tried where a sign bit, a carry or a wrap would change the answer.

#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

template <typename Value>
struct Boundary {
  std::string_view name;
  std::string_view words;
  Value value;
};

constexpr Boundary<Seqno> seqnos[] = {
    {"0", "0", {0}},
    {"32767", "32767", {32'767}},
    {"32768", "32768", {32'768}},
    {"50000", "50000", {50'000}},
    {"65535", "65535", {65'535}},
};

constexpr Boundary<int> distances[] = {{"1024", "1024", 1024}, {"32768", "32768", 32'768}};

constexpr Boundary<Family> families[] = {{"ipv6", "IPv6", Family::ipv6}, {"ipv4", "IPv4", Family::ipv4}};

constexpr Boundary<TlvType> timed_tlvs[] = {{"hello", "A Hello", TlvType::hello},
                                            {"ihu", "An IHU", TlvType::ihu},
                                            {"update", "An Update", TlvType::update}};

// Tries many offers at once, each with a prefix of its own.
struct Assayer : Fork {
  using Fork::Fork;

  struct Trial {
    int step;       // From the seqno of the feasibility distance,
    int surcharge;  // and from its metric.
    bool feasible;
  };

  void must_judge(const Offer& held, const std::vector<Trial>& trials) {
    bed.require_relaying();
    const auto subject = [&](const Trial& trial) {
      return ipv6(0x100 + static_cast<int>(&trial - trials.data()));
    };
    for (const Trial& trial : trials) peer.announce(subject(trial), held);
    for (const Trial& trial : trials)
      skip_unless(observer.learns(subject(trial)), "the target filters such a route");

    const int limit = distance(subject(trials.front()), held.seqno);
    for (const Trial& trial : trials) {
      rival.announce(subject(trial), {limit + trial.surcharge, held.seqno + trial.step});
      peer.retract(subject(trial));
    }
    // What it must refuse comes first, since that is what makes loops.
    for (const bool feasible : {false, true}) {
      for (const Trial& trial : trials) {
        if (trial.feasible != feasible) continue;
        const Pattern route = a_route(subject(trial))
                                  .seqno(held.seqno + trial.step)
                                  .metric_at_least(limit + trial.surcharge + 1);
        const std::string why =
            fmt::format("(the target has sent seqno {} with metric {})", held.seqno, limit);
        must(feasible ? observer.learns(route).given(why)
                      : observer.never_hears(route, bed.cycle())
                            .given(why)
                            .under("8966-3.6-unfeasible-never-selected"));
      }
    }
  }
};

// A prefix of each length from /48 or /16 on, all of them nested and ending in a one.
struct Ruler : Relay {
  using Relay::Relay;

  std::vector<Prefix> every_length(Family family) const {
    if (family == Family::ipv4) bed.require(Feature::ipv4);
    bed.require_relaying();
    std::vector<Prefix> prefixes;
    for (unsigned plen = family == Family::ipv4 ? 16 : 48; plen <= 8 * address_size(family); ++plen)
      prefixes.push_back(family == Family::ipv4 ? ipv4(31, plen, 255) : ipv6(0xffff, plen, ~0ULL));
    return prefixes;
  }
};

}  // namespace

CASES(Assayer, seqnos, "rfc8966/3.2.1/feasibility-around-{}",
      "Feasibility follows the order of seqnos on both sides of {}, near and far",
      "8966-3.2.1-seqno-order 8966-3.6-unfeasible-never-selected") {
  std::vector<Trial> trials{{0, -1, true}, {0, 0, false}};
  for (const int step : {1, 2, 300, 32'767}) {
    trials.push_back({step, 1000, true});
    trials.push_back({-step, -50, false});
  }
  must_judge({.seqno = row.value}, trials);
}

CASES(Assayer, distances, "rfc8966/3.5.1/feasibility-around-metric-{}",
      "Feasibility follows the order of metrics on both sides of {}",
      "8966-3.5.1-smaller-metric-feasible 8966-3.6-unfeasible-never-selected") {
  must_judge(
      {.metric = row.value - link_cost},
      {{0, -1, true}, {0, -2, true}, {0, 0, false}, {0, 1, false}, {0, 256, false}, {0, 32'000, false}});
}

CASES(Relay, seqnos, "rfc8966/3.8.1.2/requests-around-{}",
      "With a route of seqno {}, requests for newer ones are forwarded and the rest are answered",
      "8966-3.8.1.2-forward-feasible 8966-3.8.1.2-satisfied-by-seqno 8966-3.2.1-seqno-order") {
  bed.require_relaying();
  const std::vector<int> steps{1, 2, 20, 0, -1, -2, -300, -32'767};
  const auto subject = [&](int step) { return ipv6(0x8000 + step); };
  // Each has a router-id of its own, so that none can be taken for a duplicate.
  const auto origin = [&](int step) { return RouterId{origin_b.value + 0x100ULL * (0x8000 + step)}; };
  for (const int step : steps) peer.announce(subject(step), {.seqno = row.value, .origin = origin(step)});
  for (const int step : steps) control(observer.learns(subject(step)));
  bed.wait(bed.patience());

  await_periodic_update();
  for (const int step : steps)
    observer.send({.body = {seqno_request(subject(step), origin(step), row.value + step)}, .unicast = true});
  for (const int step : steps) {
    const Pattern request = a_seqno_request(subject(step));
    if (step > 0) {
      must(peer.hears(request.seqno(row.value + step)));
    } else {
      must(observer.hears(a_route(subject(step)), quiet_window()).under("8966-3.8.1.2-satisfied-by-seqno"));
      must(peer.never_hears(request).under("8966-3.8.1.2-satisfied-by-seqno"));
    }
  }
}

CASES(Ruler, families, "rfc8966/4.1.5/every-{}-length-in-updates",
      "{} prefixes of every length are learnt and retracted one by one",
      "8966-4.1.5-prefix-size 8966-3.2.6-route-identity") {
  const std::vector<Prefix> prefixes = every_length(row.value);
  for (const Prefix& each : prefixes) peer.announce(each, {.interval = rarely});
  for (const Prefix& each : prefixes) must(observer.learns(each));
  for (const Prefix& each : prefixes) {
    if (each.plen % 3 == 0) peer.retract(each);
  }
  bed.wait(bed.patience());
  bed.look_back_to(bed.here());
  for (const Prefix& each : prefixes) {
    must((each.plen % 3 == 0 ? observer.never_hears(a_route(each), bed.cycle()) : observer.learns(each))
             .under("8966-3.2.6-route-identity"));
  }
}

CASES(Ruler, families, "rfc8966/4.1.5/every-{}-length-in-route-requests",
      "A Route Request may name an {} prefix of any length", "8966-4.1.5-prefix-size 8966-4.6.10-prefix") {
  bed.rely_on(Basic::answers);
  for (const Prefix& each : every_length(row.value)) {
    observer.send(route_request(each));
    must(observer.hears(a_retraction(each), bed.cycle()));
  }
}

CASES(Ruler, families, "rfc8966/4.1.5/every-{}-length-in-seqno-requests",
      "A Seqno Request may name an {} prefix of any length", "8966-4.1.5-prefix-size 8966-4.6.11-prefix") {
  const std::vector<Prefix> prefixes = every_length(row.value);
  for (const Prefix& each : prefixes)
    peer.announce(each, {.origin = bed.origin(each.plen), .interval = rarely});
  for (const Prefix& each : prefixes) control(observer.learns(each));
  for (const Prefix& each : prefixes) {
    observer.send({.body = {seqno_request(each, bed.origin(each.plen), usual_seqno + 1)}, .unicast = true});
    must(peer.hears(a_seqno_request(each)));
  }
}

CASE(Relay, "rfc8966/4.6.9/every-omitted-count", "Any number of octets may be omitted",
     "8966-4.6.9-omitted") {
  bed.require_relaying();
  const Prefix base = ipv6(0xa, 128, 0x1122'3344'5566'7788);
  RawPacket packet{{router_id(origin_a), update(base).flags(Update::prefix_flag)}};
  std::vector<Prefix> subjects;
  for (std::uint8_t omitted = 1; omitted < 16; ++omitted) {
    Prefix subject = base;
    subject.address.octets[15] = omitted;
    subject.address.octets[std::max<int>(omitted, 6)] ^= 0x80;
    subjects.push_back(subject);
    packet.body.push_back(update(subject).omitting(omitted));
  }
  peer.send(packet);
  for (const Prefix& subject : subjects) must(observer.learns(subject));
}

CASES(Relay, timed_tlvs, "rfc8966/4.1.2/long-{}-intervals",
      "{} lasts, even if its Interval overflows 16 bits when it is multiplied", "8966-4.1.2-centiseconds") {
  bed.require_relaying();
  std::vector<Prefix> subjects;
  // The least that overflow when multiplied by 6, 4, 3.5, 3, 2 and 1.5, and the largest finite one.
  for (const int centiseconds : {10'923, 16'384, 18'725, 21'846, 32'768, 43'691, 65'534}) {
    const Interval interval{static_cast<std::uint16_t>(centiseconds)};
    Neighbour& sender = bed.neighbour(link0, {.answers = false});
    subjects.push_back(ipv6(centiseconds));
    sender.announce(subjects.back(), {.interval = row.value == TlvType::update ? interval : rarely});
    control(observer.learns(subjects.back()));
    if (row.value == TlvType::hello) sender.habits.hello_interval = interval.duration();
    sender.pause_ihus(row.value == TlvType::ihu ? interval.duration() : rarely.duration());
  }
  bed.wait(45s);
  bed.look_back_to(bed.here());
  for (const Prefix& subject : subjects) must(observer.learns(subject));
}

CASE(Relay, "rfc8966/3.5.2/cost-does-not-wrap", "However large a txcost is, it does not make a route cheaper",
     "8966-3.5.2-strictly-monotonic") {
  bed.require_relaying();
  constexpr int advertised = 30'000;
  for (const int txcost : {255, 256, 32'767, 32'768, 35'535, 35'536, 65'534}) {
    peer.habits.rxcost = txcost;
    peer.send(peer.ihu());
    peer.announce(ipv6(txcost), {.metric = advertised});
    must(observer.never_learns(a_route(ipv6(txcost)).metric_below(advertised + 1)));
  }
}

CASE(WirelessRelay, "rfc8966/A.2.2/cost-does-not-wrap", "A lossy link with a huge txcost is not a cheap one",
     "8966-A.2.2-etx-cost") {
  bed.require_relaying();
  peer.habits.dress_hello = [&](const RawTlv& hello) {
    peer.hello_seqno = peer.hello_seqno + 1;
    return hello;
  };
  peer.greet();
  for (const int txcost : {20'000, 32'768, 40'000, 50'000, 65'534}) {
    peer.habits.rxcost = txcost;
    peer.send(peer.ihu());
    peer.announce(ipv6(txcost));
    should(observer.never_learns(a_route(ipv6(txcost)).metric_below(txcost)));
  }
}

}  // namespace babelspec::script
