// Section 4.3: choosing between two links by their RTTs.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

// The peer and the rival offer prefix_a at one metric. The peer's link is the faster, and is in use.
// Their router-ids differ, so the observer is told of every switch at once.
struct Race : Calibrated {
  Race(Bed& its_bed, Notebook& its_notebook) : Calibrated(its_bed, its_notebook) {
    rival.pause_ihus();
    bed.wait(bed.patience());
    feed(along(0.2), 50);
    feed(along(0.6), 50, [&](Duration rtt) {
      rival.send(sample_from(rival, rival.echo(rtt)));
      return sample(along(0.2));
    });
    peer.announce(prefix_a);
    control(observer.learns(prefix_a));
    bed.wait(40s);
    rival.announce(prefix_a, {.origin = origin_b});
    control(observer.keeps(a_route(prefix_a).from(origin_a), 40s));
  }

  Neighbour& rival = bed.neighbour(link2, {.timestamps = true});
};

}  // namespace

CASE(Race, "rfc9616/4.3/brief-spike-keeps-route", "Two seconds of congestion do not move a route",
     "9616-4.3-hysteresis") {
  const Mark start = bed.here();
  feed(along(0.8), 20);
  feed(along(0.2), 30);
  bed.wait(bed.patience());
  const HeardList switches = observer.heard(a_route(prefix_a).from(origin_b), start);
  const std::string expected = "the route to stay on the link that is faster but for two seconds";
  should(switches.empty() ? Observation{true, expected} : judged(*switches.front(), false, expected));
}

CASE(Race, "rfc9616/4.3/lasting-delay-moves-route", "A link that stays slower loses the route",
     "9616-4.3-hysteresis 9616-4.2-monotonic") {
  feed(high, 40);
  should(observer.learns(a_route(prefix_a).from(origin_b), 1min));
}

}  // namespace babelspec::script
