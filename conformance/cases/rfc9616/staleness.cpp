// Section 3.3: old and nonsensical timestamps, restarts and clock steps.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

struct Doubter : Calibrated {
  using Calibrated::Calibrated;

  // Samples whose Origin and Receive Timestamps are moved by so much.
  Sampler shifted(Duration origin, Duration receive) {
    return [this, origin, receive](Duration rtt) {
      const Echo echo = peer.echo(rtt);
      return sample(Echo{echo.origin + origin, echo.receive + receive});
    };
  }

  // Waits until there is a Hello that old, and makes samples that echo it truthfully.
  Sampler held_for(Duration hold) {
    idle(hold);
    return [this, hold](Duration rtt) {
      // A target that has forgotten the RTT meanwhile may not show a new one until the next Update.
      peer.announce(canary, {.origin = canary_origin});
      return sample(peer.echo(rtt, hold));
    };
  }

  // After either end has restarted.
  void rejoin(Seqno seqno) {
    peer.habits.ihus = true;
    peer.greet();
    observer.greet();
    bed.wait(bed.patience());
    peer.pause_ihus();
    peer.announce(canary, {.seqno = seqno, .origin = canary_origin});
    control(observer.learns(a_route(canary).seqno(seqno)));
  }
};

}  // namespace

CASE(Doubter, "rfc9616/3.3/two-minute-old-origin-used",
     "An Origin Timestamp from two minutes ago still gives a sample", "9616-3.3-old-origin") {
  should(uses(held_for(2min)));
}

CASE(Doubter, "rfc9616/3.3/four-minute-old-origin-unused",
     "An Origin Timestamp from four minutes ago gives no sample", "9616-3.3-old-origin") {
  bed.takes(6min);
  should(discards(held_for(4min)));
}

CASE(Doubter, "rfc9616/3.3/very-old-origin-unused",
     "An echo from half an hour ago gives no sample, however plausible", "9616-3.3-nonsense-unused") {
  bed.takes(32min);
  must(discards(held_for(30min)));
}

CASE(Doubter, "rfc9616/3.3/half-hour-rtt-unused",
     "An Origin Timestamp that implies an RTT of half an hour gives no sample", "9616-3.3-nonsense-unused") {
  must(discards(shifted(-30min, 0s)));
}

CASE(Doubter, "rfc9616/3.3/half-hour-rtt-unused-when-up-long",
     "An RTT of half an hour gives no sample even if the target has run for that long",
     "9616-3.3-nonsense-unused") {
  bed.takes(33min);
  idle(31min);
  peer.announce(canary, {.origin = canary_origin});
  must(discards(shifted(-30min, 0s)));
}

CASE(Doubter, "rfc9616/3.3/future-origin-unused", "An Origin Timestamp in the future gives no sample",
     "9616-3.3-future-origin") {
  control(measures());  // So that a sample that is clamped to zero shows as well.
  must(discards(shifted(1min, 0s)));
}

CASE(Doubter, "rfc9616/3.3/future-echo-unused",
     "An echo whose two timestamps are both in the future gives no sample",
     "9616-3.3-future-origin 9616-3.3-hello-out-of-range") {
  must(discards(shifted(1min, 1min)));
}

CASE(Doubter, "rfc9616/3.3/hello-before-reception-unused",
     "A Hello that is stamped before the reception that it reports gives no sample",
     "9616-3.3-hello-out-of-range") {
  must(discards(shifted(0s, 1min)));
}

CASE(Doubter, "rfc9616/3.3/hello-long-after-reception-unused",
     "A Hello that is stamped half an hour after that reception gives no sample",
     "9616-3.3-hello-out-of-range") {
  control(measures());
  const Observation unused = discards(shifted(0s, -30min));
  must(between("an RTT penalty", penalty(), std::min(at_low, 0) - slack(), at_middle + slack()));
  should(unused, "the sample was clamped to zero, as that of a smaller excess may be");
}

CASE(Doubter, "rfc9616/3.3/impossible-hold-time-is-not-huge",
     "A hold time longer than the whole round trip does not become an RTT of 71 minutes",
     "9616-3.3-nonsense-unused") {
  feed(low, 30, shifted(0s, -20s));
  must(between("an RTT penalty", penalty(), std::min(at_low, 0) - slack(), at_low + slack()));
}

CASE(Stamper, "rfc9616/3.3/rejected-timestamps-still-recorded",
     "A packet that gave no sample is echoed all the same",
     "9616-3.3-still-recorded 9616-3.2-timestamps-recorded") {
  bed.wait(bed.patience());
  const Echo echo = peer.echo(0us);
  const Timestamp sent = peer.timestamp_now();
  peer.habits.hellos = false;
  peer.send(bare_hello().interval(1min).with(timestamp(sent)),
            peer.ihu().with(timestamps({echo.origin + 1min, echo.receive})));
  must(echoes(sent));
}

CASE(Doubter, "rfc9616/3.3/neighbour-clock-steps-forward",
     "Sampling resumes after the neighbour's clock jumps ahead", "9616-3.3-recovers") {
  peer.clock.offset += 20min;
  must(recovers());
}

CASE(Doubter, "rfc9616/3.3/neighbour-clock-steps-back",
     "Sampling resumes after the neighbour's clock jumps back", "9616-3.3-recovers") {
  peer.clock.offset -= 20min;
  must(recovers());
}

CASE(Doubter, "rfc9616/3.3/neighbour-restarts",
     "Sampling resumes after the neighbour restarts with a new clock", "9616-3.3-recovers") {
  peer.clock.offset = 1s - bed.now().time_since_epoch();
  peer.hello_seqno = {1};
  rejoin(usual_seqno + 1);
  must(recovers());
}

CASE(Doubter, "rfc9616/3.3/own-wall-clock-steps",
     "Sampling resumes after the target's time of day is stepped", "9616-3.3-recovers") {
  bed.require_virtual_clock();
  bed.step_wall_clock(-20min);
  bed.wait(bed.patience());
  must(recovers());
}

CASE(Doubter, "rfc9616/3.3/own-restart-recovers", "Sampling resumes after the target restarts",
     "9616-3.3-recovers") {
  bed.require_restart();
  bed.restart();
  rejoin(usual_seqno);
  must(recovers());
}

CASE(Doubter, "rfc9616/3.3/echo-from-before-own-restart-unused",
     "An echo of a Hello from before the target restarted gives no sample", "9616-3.3-nonsense-unused") {
  bed.require_virtual_clock();
  const Echo stale = peer.echo(high);
  bed.restart();
  rejoin(usual_seqno);
  const Duration apparent_age = target_clock_at(peer, bed.now()) - stale.origin;
  if (apparent_age > -1min && apparent_age < 30min)
    skip("the target's clock came back too close to where it was");
  settle(middle);
  must(discards([&](Duration /*rtt*/) { return sample(stale); }));
}

}  // namespace babelspec::script
