// Section 4: what the forwarding table makes of source-specific routes.

#include "conformance/cases/fixtures/sourced.hpp"

namespace babelspec::script {
namespace {

using Installing = With<Sourced, Feature::forwarding_table>;
using Ipv4Sourced = With<Sourced, Feature::ipv4, Feature::forwarding_table>;

}  // namespace

CASE(Installing, "rfc9079/4/only-its-source-forwarded",
     "A source-specific route carries packets from its source prefix, and no others",
     "9079-4-destination-first") {
  establish(peer, route);
  must(bed.forwards(route, peer));
  must(bed.does_not_forward({prefix_a, source_b}));
}

CASE(Installing, "rfc9079/4/each-source-its-own-way",
     "Two source-specific default routes each carry their own packets", "9079-4-destination-first") {
  const Prefix everywhere = prefix("::/0");
  peer.announce({everywhere, source_a});
  rival.announce({everywhere, source_b}, {.origin = origin_b});
  skip_unless(observer.learns({everywhere, source_a}), "the target refuses a default route");
  must(bed.forwards({prefix_b, source_a}, peer));
  must(bed.forwards({prefix_b, source_b}, rival));
}

CASE(Installing, "rfc9079/4/destination-before-source",
     "A longer destination prefix wins over a longer source prefix", "9079-4-destination-first") {
  establish(peer, {ipv6(0, 48), source_a});
  establish(rival, prefix_a);
  must(bed.forwards(route, rival));
  must(bed.forwards({prefix_b, source_a}, peer));
}

CASE(Installing, "rfc9079/4/longer-source-wins", "For one destination prefix, the longer source prefix wins",
     "9079-4-destination-first") {
  const RouteName narrow{prefix_a, ipv6(0x5a01, 64)};
  establish(peer, narrow, {.metric = 5000});
  establish(rival, route);
  must(bed.forwards(narrow, peer));
  must(bed.forwards(route, rival));
}

CASE(Installing, "rfc9079/4/other-sources-take-shorter-prefix",
     "Packets from another source follow a shorter destination prefix", "9079-4-destination-first") {
  establish(peer, route);
  establish(rival, ipv6(0, 48));
  must(bed.forwards(route, peer));
  must(bed.forwards({prefix_a, source_b}, rival));
}

CASE(Installing, "rfc9079/4/other-sources-take-plain-route",
     "Packets from another source follow the plain route to the same prefix", "9079-4-destination-first") {
  establish(rival, prefix_a);
  establish(peer, route);
  must(bed.forwards(route, peer));
  must(bed.forwards({prefix_a, source_b}, rival));
}

CASE(Installing, "rfc9079/4/change-spares-twin",
     "A change to one source-specific route leaves the other installed",
     "9079-4-destination-first 9079-5.1-updates") {
  const RouteName other{prefix_a, source_b};
  establish(peer, route);
  establish(peer, other);
  rival.announce(route, {.seqno = usual_seqno + 1});
  peer.retract(route);
  must(bed.forwards(route, rival).under("9079-5.1-updates"));
  must(bed.forwards(other, peer));
  rival.retract(route);
  control(observer.loses(route));
  bed.wait(bed.patience());
  must(bed.does_not_forward(route).under("9079-5.1-updates"));
  must(bed.forwards(other, peer));
}

CASE(Installing, "rfc9079/4/lost-route-gives-way",
     "Once a lost source-specific route is no longer held, the plain one serves",
     "9079-4-destination-first") {
  bed.takes(10min);
  establish(rival, ipv6(0, 48));
  establish(peer, route, {.interval = Interval::of(16s)});
  control(bed.forwards(route, peer));
  peer.retract(route);
  must(bed.forwards(route, rival, 10min));
}

CASE(Ipv4Sourced, "rfc9079/4/ipv4-source-not-dropped",
     "An IPv4 source-specific route is ignored or kept as it is, and never serves every source",
     "9079-4-unforwardable-ignored 9079-7.1-format") {
  const RouteName name{ipv4_a, ipv4(18, 23)};
  peer.announce(name);
  peer.announce(ipv4_b);
  control(observer.learns(ipv4_b));
  must(observer.never_learns(ipv4_a));
  must(bed.does_not_forward(ipv4_a));
  must(observer.never_hears(any_route_to(ipv4_a).where("and another source prefix", [&](const Heard& heard) {
    return heard.as<Update>().source_prefix != name.source;
  })));
}

}  // namespace babelspec::script
