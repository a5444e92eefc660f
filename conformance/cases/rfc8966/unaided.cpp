// What the target has to do by its own timers. No packet arrives meanwhile that could wake it or remind it.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

// Each neighbour has promised nothing for ten minutes.
struct Hushed : Relay {
  Hushed(Bed& its_bed, Notebook& its_notebook) : Relay(its_bed, its_notebook) {
    bed.require_relaying();
    peer.announce(canary, {.origin = canary_origin, .interval = rarely});
    for (Neighbour* neighbour : {&peer, &observer}) {
      neighbour->habits.answers = neighbour->habits.acknowledges = false;
      neighbour->pause_ihus();
      neighbour->pause_hellos(10min, neighbour->hello());
    }
    bed.wait(bed.patience());
  }
};

// A last word from the peer, whose promise it then breaks.
struct Lapse {
  std::string_view name;
  std::string_view words;
  std::string_view requirements;
  std::function<void(Hushed&)> promise;
};

const std::vector<Lapse> lapses{
    {"hellos", "Hellos", "8966-3.4.3-cost-infinite-without-hellos 8966-3.7.2-retraction-triggered",
     [](Hushed& it) { it.peer.send(it.peer.hello().interval(4s)); }},
    {"ihus", "IHUs", "8966-3.4.2-ihu-expiry 8966-3.7.2-retraction-triggered",
     [](Hushed& it) { it.peer.send(it.peer.ihu().interval(4s)); }},
    {"updates", "Updates", "8966-3.5.3-expiry-retracts 8966-3.7.2-retraction-triggered",
     [](Hushed& it) { it.peer.send(router_id(it.canary_origin), update(it.canary).interval(4s)); }},
};

}  // namespace

CASES(Hushed, lapses, "rfc8966/3.7.2/lapse-of-{}-noticed",
      "When a neighbour's {} stop in a silent network, its route is retracted", row.requirements) {
  row.promise(*this);
  must(observer.ceases_to_hear(a_route(canary), 2min));
  should(observer.hears(a_retraction(canary), 2min));
}

CASE(Hushed, "rfc8966/3.7.1/periodic-despite-silence", "In a silent network, Updates and IHUs keep coming",
     "8966-3.7.1-periodic-updates 8966-3.4.2-periodic-ihus") {
  if (observer.heard(a_route(canary), {}).back()->as<Update>().interval == infinite_interval)
    skip("the target's Update interval is infinite");
  for (int round = 0; round < 3; ++round) {
    bed.wait(bed.patience());
    bed.look_back_to(bed.here());
    must(observer.hears(a_route(canary), bed.cycle()));
    must(observer.is_heard().under("8966-3.4.2-periodic-ihus"));
  }
}

}  // namespace babelspec::script
