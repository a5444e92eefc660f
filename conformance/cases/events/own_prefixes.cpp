// The target's own prefixes, as they come and go and as its neighbours announce them too.

#include "conformance/cases/fixtures/pair.hpp"

namespace babelspec::script {
namespace {

// A way to change what a running target announces, for one family.
struct Source {
  std::string_view name;
  std::string_view words;
  Feature feature;
  Family family;

  void prepare(Bed& bed) const {
    use_feature(bed, feature);
    bed.require(Feature::origination);
    if (family == Family::ipv4) bed.require(Feature::ipv4);
  }

  void set(Bed& bed, const std::vector<Prefix>& prefixes) const {
    if (feature == Feature::reload) {
      bed.setup().originated = prefixes;
      return bed.reload(prefixes.empty() ? "to announce nothing"
                                         : fmt::format("to announce {}", fmt::join(prefixes, ", ")));
    }
    const std::vector<Prefix> before = bed.setup().static_routes;
    for (const Prefix& prefix : before) {
      if (std::ranges::count(prefixes, prefix) == 0) bed.remove_static_route(prefix);
    }
    for (const Prefix& prefix : prefixes) {
      if (std::ranges::count(before, prefix) == 0) bed.add_static_route(prefix);
    }
  }
};

constexpr Source sources[] = {
    {"redistributed", "A redistributed IPv6 prefix", Feature::redistribution, Family::ipv6},
    {"redistributed-ipv4", "A redistributed IPv4 prefix", Feature::redistribution, Family::ipv4},
    {"configured", "A configured IPv6 prefix", Feature::reload, Family::ipv6},
    {"configured-ipv4", "A configured IPv4 prefix", Feature::reload, Family::ipv4},
};

struct Announcer : Pair {
  using Pair::Pair;

  // Nested, with one address, and of lengths on and off the octets.
  std::vector<Prefix> nest(Family family) const {
    if (family == Family::ipv4) return {ipv4(16, 24), ipv4(16, 25), ipv4(16, 31), ipv4(16, 32), ipv4(16, 15)};
    return {ipv6(0, 64), ipv6(0, 65), ipv6(0, 127), ipv6(0, 128), ipv6(0, 47)};
  }
  Prefix single(Family family) const { return family == Family::ipv4 ? ipv4_a : prefix_a; }

  Observation announces(const Prefix& own) { return observer.learns(a_route(own), Bed::time_to_notice); }
  Observation stops_announcing(const Prefix& own) {
    return observer.ceases_to_hear(a_route(own), Bed::time_to_notice);
  }
};

}  // namespace

CASES(Announcer, sources, "rfc8966/3.7/own-{}-comes-and-goes",
      "{} is announced while it exists, whatever becomes of those around it", "8966-3.7-local-route") {
  const std::vector<Prefix> all = nest(row.family);
  for (const std::vector<Prefix>& present : {all, {all[1], all[3]}, {all[0], all[3], all[4]}, {}, all}) {
    row.set(bed, present);
    for (const Prefix& own : all) {
      if (std::ranges::count(present, own) == 0) must(stops_announcing(own));
    }
    bed.look_back_to(bed.here());
    for (const Prefix& own : present) must(announces(own));
  }
}

CASES(Announcer, sources, "rfc8966/3.7.2/own-{}-retracted", "{} that goes is retracted, not left to expire",
      "8966-3.7.2-retraction-triggered") {
  const Prefix own = single(row.family);
  row.set(bed, {own});
  control(announces(own));
  bed.wait(bed.patience());
  row.set(bed, {});
  should(observer.hears(a_retraction(own), Bed::time_to_notice));
}

CASES(Announcer, sources, "rfc8966/3.7/own-{}-replaced-by-learnt",
      "{} that goes gives way to a neighbour's route", "8966-3.5.3-selection-follows") {
  bed.require_relaying();
  const Prefix own = single(row.family);
  const Prefix lower = row.family == Family::ipv4 ? ipv4(15) : ipv6(1);
  const Prefix higher = row.family == Family::ipv4 ? ipv4_b : prefix_b;
  // Neither a refresh nor an answer reminds the target of the neighbour's route.
  peer.habits.answers = false;
  // The neighbour's comes first once, and second once.
  for (int round = 0; round < 2; ++round) {
    row.set(bed, {own, lower, higher});
    control(announces(own));
    peer.announce(own, {.origin = origin_b, .interval = rarely});
    bed.wait(bed.cycle());
    row.set(bed, {lower, higher});
    const Pattern learnt = a_route(own).from(origin_b);
    const Observation unaided = observer.learns(learnt, Bed::time_to_notice);
    if (!unaided) peer.announce(own, {.origin = origin_b});
    must(observer.learns(learnt));
    if (bed.target().supports(Feature::forwarding_table)) must(bed.forwards(own, peer, Bed::time_to_notice));
    should(unaided, "the RFC does not say that the end of a local route is followed by route selection");
  }
}

CASES(Announcer, sources, "rfc8966/3.7/own-{}-outlives-learnt",
      "{} stays announced when a neighbour's route to it goes", "8966-3.7-local-route") {
  const Prefix own = single(row.family);
  peer.announce(own, {.metric = 1, .origin = origin_b});
  bed.wait(bed.patience());
  row.set(bed, {own});
  bed.wait(bed.cycle());
  peer.retract(own);
  bed.wait(bed.cycle());
  bed.look_back_to(bed.here());
  must(observer.learns(
      a_route(own).where("of its own",
                         [&](const Heard& heard) { return heard.as<Update>().router_id != origin_b; }),
      Bed::time_to_notice));
}

CASES(Announcer, sources, "rfc8966/3.6/own-{}-not-learnt-back",
      "{} that goes is not replaced by its own echo", "8966-3.6-unfeasible-never-selected") {
  const Prefix own = single(row.family);
  row.set(bed, {own});
  const Update announced = control(announces(own))->as<Update>();
  const Offer echo{announced.metric.value + 200, announced.seqno, announced.router_id};
  peer.announce(own, echo);
  bed.wait(bed.patience());
  row.set(bed, {});
  // The source table may forget after three minutes, so this does not wait that long.
  must(observer.never_hears(a_route(own).metric_at_least(echo.metric), 1min));
}

using Redistributor = With<Announcer, Feature::reload, Feature::redistribution>;

CASE(Redistributor, "rfc8966/3.7/redistribution-turned-off",
     "Routes cease when redistribution is turned off, and return with it", "8966-3.7-local-route") {
  std::vector<Prefix> routes{prefix_a};
  if (bed.target().supports(Feature::ipv4)) routes.push_back(ipv4_a);
  for (const Prefix& own : routes) bed.add_static_route(own);
  for (const Prefix& own : routes) control(announces(own));
  bed.setup().redistribution = false;
  bed.reload("without redistribution");
  for (const Prefix& own : routes) must(stops_announcing(own));
  bed.setup().redistribution = true;
  bed.reload("with redistribution");
  for (const Prefix& own : routes) must(announces(own));
}

}  // namespace babelspec::script
