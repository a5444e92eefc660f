// Section 4.5, and the TLVs and flags that change the parser state.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

constexpr std::uint8_t p_flag = Update::prefix_flag;
constexpr std::uint8_t r_flag = Update::router_id_flag;

// The peer names this address as the next hop. Nothing is there, and nothing needs to be.
Address elsewhere() { return address("fe80::e15e"); }

}  // namespace

// The default prefix.

CASE(Relay, "rfc8966/4.6.9/omitted-octets-restored",
     "Omitted octets come from the Update with the Prefix flag",
     "8966-4.6.9-prefix-flag 8966-4.6.9-omitted 8966-4.1.4-ae-ipv6") {
  peer.send(router_id(origin_a), update(prefix_a).flags(p_flag), update(prefix_b).omitting(7));
  must(observer.learns(prefix_b));
}

CASE(Ipv4Relay, "rfc8966/4.6.9/omitted-ipv4-octets-restored",
     "Omitted IPv4 octets come from the Update with the Prefix flag",
     "8966-4.6.9-omitted 8966-4.1.4-ae-ipv4") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), update(ipv4_a).flags(p_flag),
            update(ipv4_b).omitting(1));
  must(observer.learns(ipv4_b));
}

CASE(Relay, "rfc8966/4.6.9/whole-prefix-omitted", "Every octet of a prefix may be omitted",
     "8966-4.6.9-omitted") {
  peer.send(router_id(origin_a), update(ipv6(0xa, 128, 1)).flags(p_flag), update(prefix_a).omitting(8));
  must(observer.learns(prefix_a));
}

CASE(Relay, "rfc8966/4.6.9/default-prefix-padded-with-zeros",
     "A default prefix is zero beyond its own length", "8966-4.6.9-omitted") {
  const Prefix host = ipv6(0, 128, 1);
  peer.send(router_id(origin_a), update(ipv6(0xffff, 128, ~0ULL)).flags(p_flag),
            update(ipv6(0, 48)).flags(p_flag), update(host).omitting(15));
  should(observer.learns(host),
         "whether the default prefix has octets beyond its length at all can be doubted");
}

CASE(Relay, "rfc8966/4.6.9/compressed-update-sets-default-prefix",
     "A compressed Update can set the next default prefix", "8966-4.6.9-prefix-flag") {
  const Prefix subject = ipv6(0x0b0c);
  peer.send(router_id(origin_a), update(prefix_a).flags(p_flag),
            update(ipv6(0x0b0b)).omitting(6).flags(p_flag), update(subject).omitting(7));
  must(observer.learns(subject));
}

CASE(Relay, "rfc8966/4.6.9/unflagged-update-leaves-default-prefix",
     "An Update without the flag leaves the default prefix alone", "8966-4.6.9-prefix-flag") {
  peer.send(router_id(origin_a), update(prefix_a).flags(p_flag), update(ipv6(0x0b0b)),
            update(prefix_c).omitting(7));
  must(observer.learns(prefix_c));
}

CASE(Relay, "rfc8966/4.6.9/omitted-without-default-ignored",
     "With no default prefix, an Update that omits octets is ignored", "8966-4.6.9-omitted-without-default") {
  peer.send(router_id(origin_b), update(prefix_a), update(prefix_b).omitting(7));
  control(observer.learns(prefix_a));
  must(observer.never_hears(any_route().from(origin_b).other_than(prefix_a), bed.cycle()));
}

CASE(Relay, "rfc8966/4.5/default-prefix-ends-with-packet", "A default prefix does not outlive its packet",
     "8966-4.5-default-prefix 8966-4.6.9-omitted-without-default") {
  peer.send(router_id(origin_a), update(prefix_a).flags(p_flag));
  peer.send(router_id(origin_a), update(prefix_b).omitting(7));
  must(observer.never_learns(prefix_b));
}

CASE(Ipv4Relay, "rfc8966/4.5/default-prefix-per-family", "IPv4 and IPv6 each have their own default prefix",
     "8966-4.5-default-prefix") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), update(prefix_a).flags(p_flag),
            update(ipv4_a).flags(p_flag), update(prefix_b).omitting(7), update(ipv4_b).omitting(1));
  must(observer.learns(prefix_b));
  must(observer.learns(ipv4_b));
}

CASE(Relay, "rfc8966/4.5/retraction-sets-default-prefix",
     "A retraction sets the default prefix, even of an unknown route",
     "8966-4.5-state-despite-ignored 8966-4.6.9-prefix-flag") {
  peer.send(router_id(origin_a), retraction(prefix_a).flags(p_flag), update(prefix_b).omitting(7));
  must(observer.learns(prefix_b));
}

CASE(Relay, "rfc8966/4.5/voided-update-sets-default-prefix",
     "An Update that a mandatory sub-TLV voids still sets the default prefix",
     "8966-4.5-state-despite-ignored") {
  peer.send(router_id(origin_a), update(prefix_a).flags(p_flag).with(unknown_mandatory()),
            update(prefix_b).omitting(7));
  must(observer.learns(prefix_b));
}

CASE(Relay, "rfc8966/4.5/update-without-router-id-sets-default-prefix",
     "An Update that lacks a router-id still sets the default prefix", "8966-4.5-state-despite-ignored") {
  peer.send(update(prefix_a).flags(p_flag), router_id(origin_a), update(prefix_b).omitting(7));
  should(observer.learns(prefix_b),
         "the sender is at fault here, so giving up on its packet has some excuse");
}

// The router-id.

CASE(Relay, "rfc8966/4.6.7/router-id-applies-until-next", "Each Router-Id TLV applies up to the next",
     "8966-4.6.7-sets-router-id 8966-4.6.9-router-id-latest") {
  peer.send(router_id(origin_a), update(prefix_a), update(prefix_b), router_id(origin_b), update(prefix_c));
  must(observer.learns(a_route(prefix_b).from(origin_a)));
  must(observer.learns(a_route(prefix_c).from(origin_b)));
}

CASE(Relay, "rfc8966/4.6.9/no-router-id-ignored", "A finite Update with no router-id before it is ignored",
     "8966-4.6.9-no-router-id") {
  peer.send(update(prefix_a), router_id(origin_a));
  must(observer.never_learns(prefix_a));
}

CASE(Relay, "rfc8966/4.5/router-id-ends-with-packet", "A router-id does not outlive its packet",
     "8966-4.5-router-id 8966-4.6.9-no-router-id") {
  peer.send(router_id(origin_a), update(prefix_a));
  peer.send(update(prefix_b));
  must(observer.never_learns(prefix_b));
}

CASE(Relay, "rfc8966/4.6.9/router-id-flag",
     "The Router-Id flag takes the router-id from the prefix's last eight octets",
     "8966-4.6.9-router-id-flag") {
  const Prefix host = ipv6(0xa, 128, origin_b.value);
  peer.send(update(host).flags(r_flag));
  must(observer.learns(a_route(host).from(origin_b)));
}

CASE(Relay, "rfc8966/4.6.9/router-id-flag-applies-onwards",
     "The Router-Id flag replaces the router-id for later Updates too",
     "8966-4.6.9-router-id-flag 8966-4.6.9-router-id-latest 8966-4.5-router-id") {
  peer.send(router_id(origin_a), update(ipv6(0xa, 128, origin_b.value)).flags(r_flag), update(prefix_b));
  must(observer.learns(a_route(prefix_b).from(origin_b)));
}

CASE(Relay, "rfc8966/4.6.9/router-id-flag-after-decompression",
     "The Router-Id flag reads the whole prefix, omitted octets included",
     "8966-4.6.9-router-id-flag 8966-4.6.9-omitted") {
  const Prefix host = ipv6(0xa, 128, origin_b.value);
  peer.send(router_id(origin_a), update(ipv6(0xa, 128, origin_a.value)).flags(p_flag),
            update(host).omitting(15).flags(r_flag));
  must(observer.learns(a_route(host).from(origin_b)));
}

CASE(Relay, "rfc8966/4.6.9/router-id-flag-on-short-prefix",
     "On a short prefix, the Router-Id flag reads the first address", "8966-4.6.9-router-id-flag") {
  const Prefix subject = ipv6(0xa, 96, origin_b.value);
  peer.send(update(subject).flags(r_flag));
  must(observer.learns(a_route(subject).from({origin_b.value >> 32 << 32})));
}

CASE(Ipv4Relay, "rfc8966/4.6.9/router-id-flag-ipv4",
     "On an IPv4 prefix, the Router-Id flag gives four zero octets and the address",
     "8966-4.6.9-router-id-flag-ipv4") {
  const Prefix host = ipv4(16, 32, 9);
  peer.send(next_hop(peer.address(Family::ipv4)), update(host).flags(r_flag));
  must(observer.learns(a_route(host).from({load<std::uint32_t>(host.address.octets, 0)})));
}

CASE(Relay, "rfc8966/4.5/voided-router-id-applies", "A Router-Id TLV applies even with a mandatory sub-TLV",
     "8966-4.5-state-despite-ignored 8966-4.6.7-sub-tlvs") {
  peer.send(router_id(origin_a), router_id(origin_b).with(unknown_mandatory()), update(prefix_a));
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Relay, "rfc8966/4.6.7/sub-tlvs-skipped", "Optional and padding sub-TLVs leave a Router-Id TLV valid",
     "8966-4.6.7-sub-tlvs 8966-4.4-optional") {
  peer.send(router_id(origin_b).with({sub_pad1(), unknown_optional(), sub_padn(1)}), update(prefix_a));
  must(observer.learns(a_route(prefix_a).from(origin_b)));
}

CASE(Relay, "rfc8966/4.5/voided-update-sets-router-id",
     "The Router-Id flag applies even if a mandatory sub-TLV voids its Update",
     "8966-4.5-state-despite-ignored") {
  peer.send(router_id(origin_a),
            update(ipv6(0xa, 128, origin_b.value)).flags(r_flag).with(unknown_mandatory()), update(prefix_b));
  must(observer.learns(a_route(prefix_b).from(origin_b)));
}

CASE(Relay, "rfc8966/4.5/retraction-sets-router-id", "The Router-Id flag applies on a retraction",
     "8966-4.5-state-despite-ignored 8966-4.5-router-id") {
  peer.send(router_id(origin_a), retraction(ipv6(0xa, 128, origin_b.value)).flags(r_flag), update(prefix_b));
  must(observer.learns(a_route(prefix_b).from(origin_b)));
}

CASE(Relay, "rfc8966/4.5/link-local-update-sets-router-id",
     "The Router-Id flag applies on an Update in address encoding 3",
     "8966-4.5-state-despite-ignored 8966-4.1.4-ae-link-local") {
  Address link_local = link_local_prefix.address;
  store(link_local.octets, 8, origin_b.value);
  peer.send(router_id(origin_a), update(Ae::link_local, Prefix{link_local, 128}).flags(r_flag),
            update(prefix_b));
  should(observer.learns(a_route(prefix_b).from(origin_b)),
         "sections 4.1.4 and 4.6.9 disagree on how many octets such a prefix has");
}

// The next hop.

CASE(KernelRelay, "rfc8966/4.6.9/next-hop-is-source", "By default the next hop is the packet's source",
     "8966-4.6.9-next-hop 8966-4.5-next-hop") {
  Neighbour& other = bed.neighbour(link0);
  other.announce(prefix_a);
  must(bed.forwards(prefix_a, other));
}

CASE(KernelRelay, "rfc8966/4.6.8/link-local-next-hop", "A Next Hop TLV sets the next hop",
     "8966-4.6.8-sets-next-hop 8966-4.6.9-next-hop 8966-4.1.4-ae-link-local") {
  peer.send(router_id(origin_a), next_hop(elsewhere()), update(prefix_a));
  must(bed.forwards(prefix_a, elsewhere()));
}

CASE(KernelRelay, "rfc8966/4.6.8/full-ipv6-next-hop",
     "A next hop may be written out in full, in address encoding 2",
     "8966-4.1.4-link-local-in-full 8966-4.6.8-sets-next-hop 8966-4.1.4-ae-ipv6") {
  peer.send(router_id(origin_a), next_hop(Ae::ipv6, elsewhere()), update(prefix_a));
  should(bed.forwards(prefix_a, elsewhere()), "it is lawful, but the RFC steers senders to encoding 3");
}

CASE(Ipv4KernelRelay, "rfc8966/4.6.8/next-hop-per-family", "Each address family has its own next hop",
     "8966-4.5-next-hop 8966-4.6.8-sets-next-hop") {
  peer.send(router_id(origin_a), next_hop(peer.address(Family::ipv4)), next_hop(elsewhere()), update(ipv4_a),
            next_hop(peer.address(Family::ipv4)), update(prefix_a));
  must(bed.forwards(ipv4_a, peer));
  must(bed.forwards(prefix_a, elsewhere()));
}

CASE(KernelRelay, "rfc8966/4.6.8/next-hop-applies-onwards",
     "A Next Hop TLV does not reach back to earlier Updates", "8966-4.6.8-sets-next-hop") {
  peer.send(router_id(origin_a), update(prefix_a), next_hop(elsewhere()), update(prefix_b));
  must(bed.forwards(prefix_a, peer));
}

CASE(KernelRelay, "rfc8966/4.5/next-hop-ends-with-packet", "A next hop does not outlive its packet",
     "8966-4.5-next-hop") {
  peer.send(router_id(origin_a), next_hop(elsewhere()), update(prefix_a));
  peer.send(router_id(origin_a), update(prefix_b));
  must(bed.forwards(prefix_b, peer));
}

CASE(KernelRelay, "rfc8966/4.6.8/next-hop-of-route-changes",
     "A later Update moves a route to its new next hop", "8966-4.6.9-next-hop 8966-3.5.3-route-updated") {
  peer.send(router_id(origin_a), update(prefix_a));
  control(bed.forwards(prefix_a, peer));
  peer.send(router_id(origin_a), next_hop(elsewhere()), update(prefix_a));
  should(bed.forwards(prefix_a, elsewhere()),
         "section 3.5.3 does not list the next hop among what an Update replaces");
}

CASE(KernelRelay, "rfc8966/4.5/voided-next-hop-applies",
     "A Next Hop TLV applies even with a mandatory sub-TLV",
     "8966-4.5-state-despite-ignored 8966-4.6.8-sub-tlvs") {
  peer.send(router_id(origin_a), next_hop(elsewhere()).with(unknown_mandatory()), update(prefix_a));
  must(bed.forwards(prefix_a, elsewhere()));
}

CASE(KernelRelay, "rfc8966/4.6.8/sub-tlvs-skipped",
     "Optional and padding sub-TLVs leave a Next Hop TLV valid", "8966-4.6.8-sub-tlvs 8966-4.4-optional") {
  peer.send(router_id(origin_a), next_hop(elsewhere()).with({sub_pad1(), unknown_optional(), sub_padn(1)}),
            update(prefix_a));
  must(bed.forwards(prefix_a, elsewhere()));
}

CASE(KernelRelay, "rfc8966/4.6.8/unknown-ae-ignored",
     "A Next Hop TLV in an unknown encoding leaves the next hop as it was", "8966-4.6.8-unknown-ae") {
  peer.send(router_id(origin_a), next_hop(elsewhere()),
            next_hop(Ae::ipv6, address("fe80::bad")).ae(unknown_ae), update(prefix_a));
  must(bed.forwards(prefix_a, elsewhere()));
}

CASE(Ipv4Relay, "rfc8966/4.6.9/ipv4-without-next-hop-ignored",
     "Over IPv6, an IPv4 Update with no IPv4 next hop is ignored", "8966-4.6.9-no-next-hop") {
  bed.require_outside(Mode::ipv4_transport);
  peer.announce(ipv4_b);
  control(observer.learns(ipv4_b));
  peer.send(router_id(origin_a), next_hop(peer.address()), update(ipv4_a));
  must(observer.never_learns(ipv4_a));
}

CASE(OverIpv4, "rfc8966/4.6.9/ipv6-without-next-hop-ignored",
     "Over IPv4, an IPv6 Update with no IPv6 next hop is ignored", "8966-4.6.9-no-next-hop") {
  peer.send(router_id(origin_a), update(prefix_a));
  must(observer.never_learns(prefix_a));
}

CASE(OverIpv4, "rfc8966/4.6.9/ipv4-next-hop-is-source", "Over IPv4, an IPv4 Update needs no Next Hop TLV",
     "8966-4.6.9-next-hop 8966-4.5-next-hop") {
  peer.send(router_id(origin_a), update(ipv4_a));
  must(observer.learns(ipv4_a));
}

}  // namespace babelspec::script
