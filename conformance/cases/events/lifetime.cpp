// Reloads that change an interval, the end of a router's life, and what it finds at the next start.

#include "conformance/cases/fixtures/crossing.hpp"
#include "conformance/cases/fixtures/fork.hpp"
#include "conformance/cases/fixtures/owner.hpp"

namespace babelspec::script {
namespace {

struct IntervalChange {
  std::string_view name;
  std::string_view words;
  Duration from;
  Duration to;

  void prepare(Bed& bed) const {
    bed.require(Feature::reload);
    bed.require(Feature::hello_interval);
    bed.setup().hello_interval = from;
  }
};

constexpr IntervalChange interval_changes[] = {{"raised", "raised", 1s, 10s},
                                               {"lowered", "lowered", 10s, 1s}};

struct Reconfigured : Pair {
  using Pair::Pair;

  // That each such TLV since `start` was followed by another within the Interval that it gave.
  template <typename Body>
  Observation keeps_its_word(const Pattern& pattern, Mark start) {
    const HeardList all = peer.heard(pattern, start);
    for (std::size_t i = 0; i + 1 < all.size(); ++i) {
      const Duration promised = all[i]->as<Body>().interval.duration();
      // This looks for a timer that runs on the other interval, and not for jitter.
      if (all[i + 1]->time() - all[i]->time() > 2 * promised + bed.tolerance())
        return judged(*all[i + 1], false,
                      fmt::format("{} within the {} that frame {} promised", pattern.text,
                                  in_seconds(promised), all[i]->number));
    }
    return {true, pattern.text + " within each Interval that was promised"};
  }
};

void observe(Script& script, const std::string& custom, bool followed) {
  script.notebook.measurements.push_back({custom, followed ? 1.0 : 0.0, requirements::yes_or_no});
}

}  // namespace

CASES(Reconfigured, interval_changes, "rfc8966/3.4.1/hello-interval-{}",
      "When its Hello interval is {}, the target keeps the promises that it has made",
      "8966-3.4.1-hello-interval-increase 8966-3.4.2-ihu-interval-increase") {
  bed.wait(3 * row.from);
  const Mark start = bed.here();
  peer.next(an_ihu(peer.address()), bed.ihu_cycle());
  peer.next(a_hello(), bed.patience());
  bed.setup().hello_interval = row.to;
  bed.reload("with a Hello interval of " + in_seconds(row.to));
  bed.wait(8 * std::max(row.from, row.to));
  control(peer.hears(a_hello().where("with the new Interval",
                                     [&](const Heard& heard) {
                                       return (heard.as<Hello>().interval.duration() > 5s) == (row.to > 5s);
                                     }),
                     bed.now() - bed.stimulus().time));
  should(keeps_its_word<Hello>(a_hello(), start).under("8966-3.4.1-hello-interval-increase"));
  should(keeps_its_word<Ihu>(an_ihu(peer.address()), start).under("8966-3.4.2-ihu-interval-increase"));
}

using Mortal = With<Crossing, Feature::termination>;

// What it does on the way out is custom, which is reported but not judged.
CASE(Mortal, "rfc8966/3.7.2/orderly-shutdown",
     "On SIGTERM the target does not crash, nor bring a lost route back",
     "8966-3.6-infinite-never-selected") {
  peer.announce(prefix_a);
  control(observer.learns(prefix_a));
  peer.retract(prefix_a);
  control(observer.loses(prefix_a));
  bed.wait(bed.patience());
  control(bed.terminate());
  const HeardList said = observer.heard(an_update(canary));
  observe(*this, "farewell retraction", !said.empty() && said.back()->as<Update>().is_retraction());
  if (bed.target().supports(Feature::forwarding_table))
    observe(*this, "routes removed at exit", bed.does_not_forward(canary).held);
  must(observer.never_hears(a_route(prefix_a), bed.now() - bed.stimulus().time));
}

using Phoenix = With<Owner, Feature::termination, Feature::warm_restart>;

// Its neighbours remember its old seqno, and will ask for a newer one.
CASE(Phoenix, "rfc8966/3.8.1.2/seqno-raised-after-warm-restart",
     "After SIGTERM and a new start, the target still raises its seqno on request",
     "8966-3.8.1.2-own-seqno-increased") {
  bed.rely_on(Basic::raises_seqno);
  request(first.seqno + 1);
  const Seqno before = seqno_now();
  control(bed.terminate());
  bed.resume();
  control(asker.is_heard(Bed::time_to_notice));
  const Update after = control(asker.learns(a_route(prefix_a), Bed::time_to_notice))->as<Update>();
  observe(*this, "seqno kept at restart",
          after.router_id == own_id && (after.seqno == before || after.seqno == before + 1));
  const Seqno now = seqno_now();
  asker.send(seqno_request(prefix_a, *after.router_id, now + 1));
  must(seqno_is(now + 1));
}

using Survivor = With<Fork, Feature::warm_restart, Feature::forwarding_table>;

CASE(Survivor, "rfc8966/3.6/stale-route-replaced",
     "A route that a killed target left in the forwarding table gives way to the one that it selects",
     "8966-3.5.3-selection-follows") {
  control(bed.forwards(prefix_a, peer));
  bed.kill();
  peer.forget(prefix_a);
  rival.announce(prefix_a, {.origin = origin_b});
  bed.resume();
  control(observer.learns(a_route(prefix_a).from(origin_b), Bed::time_to_notice));
  must(bed.forwards(prefix_a, rival, Bed::time_to_notice));
}

}  // namespace babelspec::script
