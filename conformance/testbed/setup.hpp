#pragma once

#include <vector>

#include "conformance/testbed/link.hpp"
#include "conformance/testbed/local_clock.hpp"

namespace babelspec::testbed {

// The three parameters of RFC 9616 section 4.2. The curve is written anew here, since it judges the router's.
struct RttCurve {
  Duration min = 10ms;
  Duration max = 120ms;
  int penalty = 150;

  double penalty_at(Duration rtt) const {
    return penalty *
           std::clamp(static_cast<double>((rtt - min).count()) / static_cast<double>((max - min).count()),
                      0.0, 1.0);
  }
};

// A key of RFC 8967.
struct KeySetup {
  enum class Algorithm : std::uint8_t { hmac_sha256, blake2s };  // The second with digests of 16 octets.

  Algorithm algorithm = Algorithm::hmac_sha256;
  Bytes secret;

  // 32 octets that differ for each number. They are no secret.
  static KeySetup numbered(std::uint8_t number, Algorithm algorithm = Algorithm::hmac_sha256) {
    KeySetup key{algorithm, Bytes(32)};
    for (std::size_t i = 0; i < key.secret.size(); ++i)
      key.secret[i] = static_cast<std::uint8_t>(37 * i * (2 * number + 1) + number);
    return key;
  }

  friend bool operator==(const KeySetup&, const KeySetup&) = default;
};

// What a source-specific route leads to (RFC 9079).
struct SpecificPrefix {
  Prefix destination;
  Prefix source;

  friend auto operator<=>(const SpecificPrefix&, const SpecificPrefix&) = default;
};

struct InterfaceSetup {
  Link* link = nullptr;
  bool timestamps = true;  // Where the target has them.
  bool wireless = false;
  bool unicast = false;
  bool has_ipv4 = true;        // Whether its port starts with an IPv4 address.
  std::vector<KeySetup> keys;  // With none, it does not authenticate.
  bool sign_only = false;      // It accepts packets that fail authentication (RFC 8967 section 5).
};

// How one router is to be configured, in terms that fit any implementation.
struct Setup {
  std::vector<InterfaceSetup> interfaces;
  std::vector<Prefix> originated;
  std::vector<Prefix> static_routes;         // In its system's table, whether or not it announces them.
  bool redistribution = false;               // It announces those, as they come and go.
  std::optional<RttCurve> rtt = RttCurve{};  // If absent, the implementation's own defaults.
  std::optional<Duration> hello_interval;    // Likewise.
  Family transport = Family::ipv6;
  std::uint32_t number = 1;  // Distinct for each router of a network; its router-id derives from it.
  LocalClock clock;          // Real daemons follow it on the virtual clock only.

  // These turn an extension on. Some implementations have no way to turn it off.
  bool source_specific = false;
  bool v4_via_v6 = false;
  std::vector<SpecificPrefix> originated_specific;  // IPv6 only.

  std::vector<Prefix> announced() const {
    std::vector<Prefix> prefixes = originated;
    if (redistribution) prefixes.insert(prefixes.end(), static_routes.begin(), static_routes.end());
    return prefixes;
  }

  RouterId router_id() const { return {0x02ba'0000'0000'0000U + number}; }
};

}  // namespace babelspec::testbed
