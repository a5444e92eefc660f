// Section 3.2: the samples that the target takes.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {

CASE(Calibrated, "rfc9616/3.1/any-clock-offset", "The offset between the two clocks does not matter",
     "9616-3.1-any-clock-origin 9616-3.2-rtt-formula") {
  for (const Duration offset : {Duration(0s), Duration(-10min), timestamp_period / 2}) {
    peer.clock.offset += target_clock_at(peer, bed.now()) + offset - peer.timestamp_now();
    must(recovers().given(fmt::format("with the neighbour's clock {} ahead", in_seconds(offset))));
    feed(low, 50);
  }
}

CASE(Calibrated, "rfc9616/3.1/rtt-kept-per-neighbour", "Two neighbours on one link each have their own RTT",
     "9616-3.1-state-per-neighbour") {
  Neighbour& other = bed.neighbour(link0, {.timestamps = true});
  other.pause_ihus();
  bed.wait(bed.patience());
  must(measures([&](Duration rtt) {
    other.send(sample_from(other, other.echo(high)));
    return sample(rtt);
  }));
}

CASE(Calibrated, "rfc9616/3.2/hold-time-subtracted",
     "The time for which the neighbour held a Hello is not counted", "9616-3.2-rtt-formula") {
  idle(20s);
  must(measures([&](Duration rtt) { return sample(peer.echo(rtt, 20s)); }));
}

CASE(Calibrated, "rfc9616/3.2/immediate-echo",
     "A Hello that is echoed the moment that it arrives gives a sample", "9616-3.2-rtt-formula") {
  const auto echo_each_hello = [&](Duration hold) {
    for (int count = 0; count < 6; ++count) {
      const Heard& latest = peer.next(a_timestamped_hello(), bed.patience());
      bed.wait(high + hold);
      const Timestamp now = peer.timestamp_now();
      peer.send(peer.hello().without_sub_tlvs().with(timestamp(now)),
                peer.ihu().with(timestamps({*latest.as<Hello>().timestamp, now - hold})));
    }
    return at_least("an RTT penalty", penalty(), at_low + slack() + 1);
  };
  control(echo_each_hello(100ms));
  settle(low);
  should(echo_each_hello(0ms), skipped_sample);
}

CASE(Calibrated, "rfc9616/3.2/drift-tolerated", "A clock that is 100 ppm fast errs by no more than its drift",
     "9616-3.2-rtt-formula") {
  peer.clock.drift_ppm = 100;
  idle(10s);
  const double error = curve.penalty_at(middle) - curve.penalty_at(middle - 2ms);
  must(measures([&](Duration rtt) { return sample(peer.echo(rtt, 10s)); }, static_cast<int>(error) + 1));
}

CASE(Calibrated, "rfc9616/3.2/negative-rtt-is-not-huge",
     "Drift that takes the RTT just below zero does not wrap it",
     "9616-3.3-nonsense-unused 9616-3.2-modular-arithmetic") {
  feed(0us, 30, [&](Duration /*rtt*/) {
    const Echo echo = peer.echo(0us, 4s);
    return sample(Echo{echo.origin, echo.receive - 800us});
  });
  should(between("an RTT penalty", penalty(), std::min(at_low, 0) - slack(), at_low + slack()),
         "these timestamps are honest, and the RFC's formula, taken to the letter, wraps");
}

CASE(Calibrated, "rfc9616/3.2/ihu-before-hello", "The IHU may come before the Hello in its packet",
     "9616-3.2-rtt-formula 9616-3.2-sample-needs-both") {
  should_sample([&](Duration rtt) {
    RawPacket packet = sample(rtt);
    std::swap(packet.body[0], packet.body[1]);
    return packet;
  });
}

CASE(Calibrated, "rfc9616/3.2/tlvs-between-hello-and-ihu",
     "Other TLVs may stand between the Hello and the IHU",
     "9616-3.2-rtt-formula 9616-3.2-sample-needs-both") {
  should_sample([&](Duration rtt) {
    RawPacket packet = sample(rtt);
    packet.body.insert(packet.body.begin() + 1, {router_id(origin_a), update(prefix_a)});
    return packet;
  });
}

CASE(Calibrated, "rfc9616/3.2/own-ihu-among-others", "Of several IHUs, only the one for the target is used",
     "9616-3.2-rtt-formula 9616-3.2-sample-needs-both 9616-3.1-state-per-neighbour") {
  should_sample([&](Duration rtt) {
    const RawTlv foreign =
        ihu(Ae::link_local, address("fe80::f0e"), 96, 12s).with(timestamps(peer.echo(high)));
    RawPacket packet = sample(rtt);
    packet.body = {packet.body[0], foreign, packet.body[1], foreign};
    return packet;
  });
}

CASE(Calibrated, "rfc9616/3.2/foreign-ihu-gives-no-sample", "An IHU for another node gives no sample",
     "9616-3.2-sample-needs-both") {
  must(discards([&](Duration rtt) {
    return RawPacket{
        {peer.hello(), ihu(Ae::link_local, address("fe80::f0e"), 96, 12s).with(timestamps(peer.echo(rtt)))}};
  }));
}

CASE(Calibrated, "rfc9616/3.2/wildcard-ihu-gives-sample", "A unicast IHU without an address gives a sample",
     "9616-3.2-rtt-formula 9616-3.2-sample-needs-both 8966-4.6.6-wildcard-address") {
  should_sample([&](Duration rtt) {
    return RawPacket{
        .body = {peer.hello(), ihu(Ae::wildcard, {}, 96, 10min).with(timestamps(peer.echo(rtt)))},
        .unicast = true};
  });
}

CASE(Calibrated, "rfc9616/3.2/lone-ihu-gives-no-sample",
     "An IHU is not paired with a Hello from an earlier packet", "9616-3.2-sample-needs-both") {
  must(discards([&](Duration rtt) {
    const RawPacket both = sample(rtt);
    peer.send(both.body[0]);
    return RawPacket{{both.body[1]}};
  }));
}

CASE(Calibrated, "rfc9616/3.2/unstamped-hello-gives-no-sample",
     "An IHU beside a Hello with no timestamp gives no sample", "9616-3.2-sample-needs-both") {
  must(discards([&](Duration rtt) {
    peer.send(peer.hello());
    RawPacket packet = sample(rtt);
    packet.body[0] = packet.body[0].without_sub_tlvs();
    return packet;
  }));
}

CASE(Calibrated, "rfc9616/3.2/unstamped-ihu-gives-no-sample",
     "A Hello beside an IHU with no timestamps gives no sample", "9616-3.2-sample-needs-both") {
  must(discards([&](Duration /*rtt*/) { return RawPacket{{peer.hello(), peer.ihu()}}; }));
}

CASE(Calibrated, "rfc9616/3.2/sample-with-unscheduled-hello",
     "With an unscheduled Hello, the sample is right or else the Hello is ignored",
     "9616-3.2-rtt-formula 8966-F-new-hellos-harmless") {
  const Metric rxcost = peer.fresh_ihu().as<Ihu>().rxcost;
  // One in five, so that a target that ignores them does not take the link for dead.
  const int found = settle(middle, [&](Duration rtt) {
    peer.send(peer.hello());
    peer.send(peer.hello());
    peer.send(peer.hello());
    bed.wait(1ms);
    RawPacket packet = sample(rtt);
    packet.body[0] = packet.body[0].interval(0s);
    peer.send(packet);
    bed.wait(1ms);
    return RawPacket{{peer.hello()}};
  });
  if (peer.fresh_ihu().as<Ihu>().rxcost != rxcost) skip("the target counts unscheduled Hellos as lost");
  must({std::abs(found - at_middle) <= slack() || std::abs(found - at_low) <= slack(),
        fmt::format("an RTT penalty of {}, or else {}", at_middle, at_low), std::to_string(found)});
}

}  // namespace babelspec::script
