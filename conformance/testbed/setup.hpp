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

struct InterfaceSetup {
  Link* link = nullptr;
  bool timestamps = true;  // Where the target has them.
  bool wireless = false;
  bool unicast = false;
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

  std::vector<Prefix> announced() const {
    std::vector<Prefix> prefixes = originated;
    if (redistribution) prefixes.insert(prefixes.end(), static_routes.begin(), static_routes.end());
    return prefixes;
  }

  RouterId router_id() const { return {0x02ba'0000'0000'0000U + number}; }
};

}  // namespace babelspec::testbed
