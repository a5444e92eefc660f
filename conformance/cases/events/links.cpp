// Links other than Ethernet with a subnet, and what becomes of routes when a link fails.

#include "conformance/cases/fixtures/crossing.hpp"
#include "conformance/cases/fixtures/fork.hpp"

namespace babelspec::script {
namespace {

struct KindOfLink {
  std::string_view name;
  std::string_view words;
  Feature feature;

  void prepare(Bed& bed) const { use_feature(bed, feature); }
};

constexpr KindOfLink kinds_of_link[] = {
    {"point-to-point", "links whose addresses have a peer", Feature::point_to_point},
    {"tunnel", "links without Ethernet", Feature::tunnel},
};

struct Failure {
  std::string_view name;
  std::string_view words;
  PortState state;

  void prepare(Bed& bed) const { bed.require(Feature::link_changes); }
};

constexpr Failure failures[] = {
    {"link-down", "is set down", PortState::down},
    {"carrier-loss", "loses its carrier", PortState::no_carrier},
    {"link-deleted", "is deleted", PortState::deleted},
};

using Unnumbered = With<Relay, Feature::unnumbered, Feature::ipv4, Feature::forwarding_table>;

}  // namespace

CASES(Crossing, kinds_of_link, "rfc8966/3.4.2/works-on-{}", "The target routes over {}",
      Crossing::requirements) {
  must_recover();
  must_converse();
}

CASES(Crossing, kinds_of_link, "rfc8966/3.4.2/recovers-on-{}", "The target recovers when {} come back",
      Crossing::requirements) {
  for (const PortState state : {PortState::down, PortState::deleted}) {
    bed.set_state(link0, state);
    bed.wait(5s);
    bed.set_state(link0, PortState::up);
    must_recover();
  }
}

// It is free to refuse a next hop that it cannot reach, but not to attract traffic for it.
CASE(Unnumbered, "rfc8966/3.7/unnumbered-route-installed",
     "On links with no IPv4 subnet, an IPv4 route that is advertised is installed",
     "8966-3.7-selected-routes-advertised 8966-3.5.3-selection-follows") {
  bed.require_relaying();
  peer.announce(ipv4_a);
  bed.wait(bed.cycle());
  const Heard* last = observer.query(ipv4_a);
  const bool advertised = last != nullptr && !last->as<Update>().is_retraction();
  must(advertised ? bed.forwards(ipv4_a, peer.address(Family::ipv4)).given("since the route is advertised")
                  : bed.does_not_forward(ipv4_a).given("since no route is advertised"));
}

CASES(Relay, failures, "rfc8966/3.4.3/route-lost-on-{}", "A route is withdrawn when its link {}",
      "8966-3.4.3-cost-infinite-without-hellos") {
  bed.set_state(link0, row.state);
  must(observer.loses(canary, Bed::time_to_notice));
}

CASES(Fork, failures, "rfc8966/3.6/backup-used-on-{}", "A feasible backup takes over when a route's link {}",
      "8966-3.5.3-selection-follows") {
  rival.announce(prefix_a, {.metric = 5000, .origin = origin_b});
  bed.wait(bed.patience());
  bed.set_state(link0, row.state);
  must(observer.learns(a_route(prefix_a).from(origin_b), Bed::time_to_notice));
  if (bed.target().supports(Feature::forwarding_table)) must(bed.forwards(prefix_a, rival.address()));
}

}  // namespace babelspec::script
