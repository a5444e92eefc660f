// Section 5: networks in which only some routers have the extension.

#include "conformance/cases/fixtures/gauge.hpp"

namespace babelspec::script {
namespace {

// The target with timestamps off, whether or not it has them.
struct Unextended : Relay {
  Unextended(Bed& its_bed, Notebook& its_notebook) : Relay(prepared(its_bed), its_notebook) {}

  static Bed& prepared(Bed& its_bed) {
    if (!its_bed.target().supports(Feature::rtt)) return its_bed;
    for (InterfaceSetup& interface : its_bed.setup().interfaces) interface.timestamps = false;
    return its_bed;
  }
};

}  // namespace

CASE(Script, "rfc9616/5/unextended-neighbour-accepted",
     "A neighbour without timestamps is a neighbour all the same", "9616-5-unextended-neighbour") {
  bed.require(Feature::rtt);
  Neighbour& observer = bed.neighbour(link1, {.timestamps = true});
  Neighbour& plain = bed.stranger(link0);
  plain.greet();
  must(plain.is_heard());
  if (!bed.shows(prefix_a)) return;
  plain.announce(prefix_a);
  must(observer.learns(prefix_a));
}

CASE(Calibrated, "rfc9616/5/unextended-neighbour-not-penalised",
     "A neighbour without timestamps does not share the penalty of a slow one on its link",
     "9616-5-unextended-neighbour 9616-3.1-state-per-neighbour") {
  Neighbour& plain = bed.neighbour(link0);
  plain.announce(prefix_a);
  control(observer.learns(prefix_a));
  const int before = observer.metric_of(prefix_a);
  settle(high);
  must(between("a metric through that neighbour", observer.metric_of(prefix_a), before - slack(),
               before + slack()));
}

CASE(Gauge, "rfc9616/5/neighbour-drops-extension", "A neighbour that stops timestamping keeps its routes",
     "9616-5-unextended-neighbour") {
  feed(middle, 20);
  peer.habits = {};
  must(observer.keeps(canary, 4min));
}

CASE(Unextended, "rfc9616/5/timestamps-harmless-without-extension",
     "With timestamps off or absent, timestamped Hellos and IHUs count as plain ones",
     "9616-5-timestamps-harmless") {
  Neighbour& extended = bed.stranger(link0);
  extended.habits = {.ihus = false, .ihu_interval = 10min, .timestamps = true};
  extended.greet();
  must(extended.is_heard());
  extended.send(extended.hello(), extended.ihu().with(timestamps({{1000}, extended.timestamp_now()})));
  extended.announce(prefix_a);
  must(observer.learns(prefix_a));
}

}  // namespace babelspec::script
