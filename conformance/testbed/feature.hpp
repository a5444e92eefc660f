#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace babelspec::testbed {

// What a target may or may not be able to do. A case that needs one is skipped without it.
enum class Feature : std::uint8_t {
  ipv4,
  rtt,
  rtt_defaults,
  forwarding_table,
  origination,
  wireless,
  unicast,
  ipv4_transport,
  hello_interval,
  link_changes,
  address_changes,
  point_to_point,
  unnumbered,
  tunnel,
  redistribution,
  reload,
  termination,
  warm_restart,
  mac,
  blake2s,
  several_keys,
  sign_only,
  key_changes,
  source_specific,
  v4_via_v6,
};

struct FeatureName {
  Feature feature;
  std::string_view key;  // As in a target file's `supports`.
  std::string_view description;
  bool needs_start;  // Only a router that the testbed starts can have it.
};

inline constexpr std::array<FeatureName, 25> feature_names{{
    {Feature::ipv4, "ipv4", "IPv4 routes", false},
    {Feature::rtt, "rtt", "the RTT extension", false},
    {Feature::rtt_defaults, "rtt-defaults", "running with its own RTT defaults", true},
    {Feature::forwarding_table, "forwarding-table", "showing its forwarding table", true},
    {Feature::origination, "origination", "originating a given prefix", true},
    {Feature::wireless, "wireless", "wireless interfaces", true},
    {Feature::unicast, "unicast", "sending by unicast", true},
    {Feature::ipv4_transport, "ipv4-transport", "Babel over IPv4", true},
    {Feature::hello_interval, "hello-interval", "setting its Hello interval", true},
    {Feature::link_changes, "link-changes", "links that go and come back", true},
    {Feature::address_changes, "address-changes", "changes of address and MTU", true},
    {Feature::point_to_point, "point-to-point", "addresses with a peer", true},
    {Feature::unnumbered, "unnumbered", "links with no IPv4 subnet", true},
    {Feature::tunnel, "tunnel", "links without Ethernet", true},
    {Feature::redistribution, "redistribution", "announcing static routes as they come and go", true},
    {Feature::reload, "reload", "reloading its configuration", true},
    {Feature::termination, "termination", "being stopped with SIGTERM", true},
    {Feature::warm_restart, "warm-restart", "starting again on a machine that stayed up", true},
    {Feature::mac, "mac", "MAC authentication", true},
    {Feature::blake2s, "blake2s", "BLAKE2s keys", true},
    {Feature::several_keys, "several-keys", "several keys on one interface", true},
    {Feature::sign_only, "sign-only", "signing without checking", true},
    {Feature::key_changes, "key-changes", "changing its keys while it runs", true},
    {Feature::source_specific, "source-specific", "source-specific routes", false},
    {Feature::v4_via_v6, "v4-via-v6", "IPv4 routes through IPv6 next hops", false},
}};

constexpr const FeatureName& name_of(Feature feature) {
  return feature_names[static_cast<std::size_t>(feature)];
}

// Which routes a router takes from its neighbours. Only a stub may take fewer than all.
enum class Learning : std::uint8_t { all, default_route, nothing };

}  // namespace babelspec::testbed
