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

struct Installer : KernelRelay {
  using KernelRelay::KernelRelay;

  // It is free to refuse a next hop that it cannot reach, but not to attract traffic for it.
  Observation installs_if_advertised(const Prefix& subject, const Address& via) {
    bed.require_relaying();
    peer.send(router_id(origin_a), next_hop(via), update(subject));
    bed.wait(bed.cycle());
    const Heard* last = observer.query(subject);
    const bool advertised = last != nullptr && !last->as<Update>().is_retraction();
    return advertised ? bed.forwards(subject, via).given("since the route is advertised")
                      : bed.does_not_forward(subject).given("since no route is advertised");
  }
};
using Ipv4Installer = With<Installer, Feature::ipv4>;
using Unnumbered = With<Ipv4Installer, Feature::unnumbered>;
using Renumbered = With<Crossing, Feature::address_changes, Feature::ipv4>;

}  // namespace

CASES(TrialCrossing, kinds_of_link, "rfc8966/3.4.2/works-on-{}", "The target routes over {}",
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

CASE(Unnumbered, "rfc8966/3.7/unnumbered-route-installed",
     "On links with no IPv4 subnet, an IPv4 route that is advertised is installed",
     "8966-3.7-selected-routes-advertised 8966-3.5.3-selection-follows") {
  must(installs_if_advertised(ipv4_a, peer.address(Family::ipv4)));
}

CASE(Ipv4Installer, "rfc8966/3.7/off-subnet-route-installed",
     "A route whose IPv4 next hop is outside the link's subnet is installed if it is advertised",
     "8966-3.7-selected-routes-advertised") {
  must(installs_if_advertised(ipv4_a, address("198.51.100.7")));
}

CASE(Renumbered, "rfc8966/3.7/link-without-ipv4-address",
     "On a link that has lost its IPv4 address, the target gives no IPv4 next hop and goes on with IPv6",
     Crossing::requirements) {
  bed.require_relaying();
  bed.remove_ipv4_address(link1);
  // RFC 9229 has an encoding for this, with an IPv6 next hop.
  const Pattern ipv4_route = any_route().where(
      "in address encoding 1", [](const Heard& heard) { return heard.as<Update>().ae == Ae::ipv4; });
  must(observer.ceases_to_hear(ipv4_route, Bed::time_to_notice).under("8966-3.7-selected-routes-advertised"));
  peer.announce(prefix_a);
  must(observer.learns(prefix_a).under("8966-3.7-selected-routes-advertised"));
  bed.renumber(link1, Family::ipv4);
  must_recover();
}

CASES(Relay, failures, "rfc8966/3.4.3/route-lost-on-{}", "A route is withdrawn when its link {}",
      "8966-3.4.3-cost-infinite-without-hellos") {
  bed.set_state(link0, row.state);
  must(observer.loses(canary, Bed::time_to_notice));
}

CASES(Crossing, failures, "rfc8966/3.4/works-despite-{}",
      "Routes come and go on the other links after one {}",
      std::string(Crossing::requirements) + " 8966-3.4.3-cost-infinite-without-hellos") {
  bed.set_state(link2, row.state);
  bed.wait(Bed::time_to_notice);
  must_converse();
  // With a second link a route goes altogether, which is not the same as a retraction.
  bed.set_state(link0, row.state);
  must(observer.loses(canary, Bed::time_to_notice).under("8966-3.4.3-cost-infinite-without-hellos"));
}

CASES(Fork, failures, "rfc8966/3.6/backup-used-on-{}", "A feasible backup takes over when a route's link {}",
      "8966-3.5.3-selection-follows") {
  rival.announce(prefix_a, {.metric = 5000, .origin = origin_b, .interval = rarely});
  bed.wait(bed.patience());
  bed.set_state(link0, row.state);
  must(observer.learns(a_route(prefix_a).from(origin_b), Bed::time_to_notice));
  if (bed.target().supports(Feature::forwarding_table)) must(bed.forwards(prefix_a, rival));
}

}  // namespace babelspec::script
