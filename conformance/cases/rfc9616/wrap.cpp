// Sections 3.2 and 3.3: timestamps are modulo 2^32.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

constexpr Timestamp sign_bit{0x8000'0000};

Duration until(Timestamp from, Timestamp to) { return Duration(to.value - from.value); }

// Boots the target a few minutes before its clock reads `moment`, if its timestamps are its uptime.
// If they are not, the case simply waits for longer.
template <std::uint32_t moment>
struct NearOwn : Calibrated {
  NearOwn(Bed& its_bed, Notebook& its_notebook) : Calibrated(prepared(its_bed), its_notebook) {}

  static Bed& prepared(Bed& its_bed) {
    its_bed.require(Feature::rtt);
    its_bed.takes(75min);
    if (!its_bed.real_time()) its_bed.setup().clock.offset = timestamp_period + Duration(moment) - 10min;
    return its_bed;
  }

  void pass_the_moment() {
    const Instant then = bed.now() + until(target_clock_at(peer, bed.now()), Timestamp{moment});
    // Fresh samples shortly before, in case the target forgets an RTT that is not renewed.
    idle(then - bed.now() - 20s);
    if (bed.now() + 10s < then) feed(low, 40);
    idle(then - bed.now());
  }
};
using NearOwnWrap = NearOwn<0>;
using NearOwnSignBit = NearOwn<sign_bit.value>;

struct Straddling : Calibrated {
  using Calibrated::Calibrated;

  // Each sample is received before the neighbour's clock reads `moment`, and echoed after it.
  Observation uses_samples_across(Timestamp moment) {
    peer.clock.offset += until(peer.timestamp_now(), moment - 15s);
    bed.wait(15s);
    return uses([&](Duration rtt) { return sample(peer.echo(rtt, 4s)); });
  }
};

}  // namespace

CASE(NearOwnWrap, "rfc9616/3.3/own-clock-wraps",
     "A Hello sent before the target's wrap and echoed after gives a sample", "9616-3.2-modular-arithmetic") {
  pass_the_moment();
  must(uses([&](Duration rtt) { return sample(peer.echo(rtt, 4s)); }));
}

CASE(NearOwnSignBit, "rfc9616/3.3/own-clock-passes-sign-bit",
     "A sample survives the target's clock passing 2^31", "9616-3.2-modular-arithmetic") {
  pass_the_moment();
  must(uses([&](Duration rtt) { return sample(peer.echo(rtt, 4s)); }));
}

CASE(Straddling, "rfc9616/3.3/neighbour-clock-wraps",
     "A Hello that is held across the neighbour's wrap gives a sample", "9616-3.2-modular-arithmetic") {
  must(uses_samples_across({0}));
}

CASE(Straddling, "rfc9616/3.3/neighbour-clock-passes-sign-bit",
     "A sample survives the neighbour's clock passing 2^31", "9616-3.2-modular-arithmetic") {
  must(uses_samples_across(sign_bit));
}

CASE(Calibrated, "rfc9616/3.3/steady-through-a-whole-period",
     "A steady RTT has a steady cost through 75 minutes",
     "9616-3.2-modular-arithmetic 9616-3.3-nonsense-unused") {
  bed.takes(75min);
  control(measures());
  peer.habits.ihus = true;
  peer.habits.rtt = middle;
  const int metric = usual_metric + link_cost + at_middle;
  peer.send(sample(middle));
  must(observer.keeps(a_route(canary).metric_at_least(metric - slack()).metric_below(metric + slack() + 1),
                      75min));
  peer.habits.ihus = false;
  feed(low, 50);
  must(measures().given("after both clocks have wrapped"));
}

CASE(Stamper, "rfc9616/6/zero-timestamp-echoed", "A timestamp of 0 is recorded and echoed like any other",
     "9616-6-timestamp-format 9616-3.2-ihu-timestamped") {
  say_last(bare_hello().with(timestamp({1})));
  control(echoes({1}));
  say_last(bare_hello().with(timestamp({0})));
  must(echoes({0}));
}

CASE(Stamper, "rfc9616/6/extreme-timestamps-echoed", "Timestamps at 2^31 and 2^32 - 1 are echoed bit for bit",
     "9616-6-timestamp-format 9616-6.2-origin-timestamp") {
  for (const Timestamp value : {sign_bit - 1us, sign_bit, Timestamp{0xffff'ffff}}) {
    say_last(bare_hello().with(timestamp(value)));
    must(echoes(value));
  }
}

CASE(Calibrated, "rfc9616/6/zero-receive-timestamp-used", "A Receive Timestamp of 0 gives a sample",
     "9616-6-timestamp-format") {
  const Echo echo = peer.echo(high);
  peer.clock.offset += until(echo.receive, {0});
  should(uses([&](Duration /*rtt*/) { return sample(Echo{echo.origin, {0}}); }), skipped_sample);
}

CASE(NearOwnWrap, "rfc9616/6/zero-origin-timestamp-used", "An Origin Timestamp of 0 gives a sample",
     "9616-6-timestamp-format") {
  pass_the_moment();
  bed.wait(bed.patience());
  // As if the target had sent a Hello at that very microsecond.
  const auto echoing = [&](Timestamp origin) {
    return [this, origin](Duration rtt) {
      const Echo real = peer.echo(rtt);
      return sample(Echo{origin, real.receive - (real.origin - origin)});
    };
  };
  skip_unless(uses(echoing({1})), "the target checks that it really sent the Origin Timestamp");
  settle(low);
  should(uses(echoing({0})), skipped_sample);
}

}  // namespace babelspec::script
