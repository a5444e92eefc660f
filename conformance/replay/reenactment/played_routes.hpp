#pragma once

// The routes of a playback: which the target is to announce, and how it ends up with them all.

#include "conformance/replay/reenactment/destination.hpp"
#include "conformance/replay/reenactment/place.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::replay {

struct PlayedRoute {
  Destination destination;
  std::string forwarding;               // Empty if the target cannot show it.
  std::optional<babel::Metric> metric;  // What the target last announced.
  std::optional<babel::Metric> real;    // What the real router did.
  std::string not_compared;             // Why these two cannot be expected to agree, if they cannot.
};

class PlayedRoutes {
 public:
  // `links` are the capture's that are played.
  PlayedRoutes(const Analysis& analysis, const std::set<monitor::Speaker>& interfaces,
               const std::set<monitor::LinkId>& links, const testbed::Target& target);

  // Turns on the extensions that the routes use, and sets the real router's own, where the target can.
  void configure(testbed::Setup& setup) const;
  // Whether the real router announced IPv4 routes there, and only by v4-via-v6.
  bool lacks_ipv4_on(monitor::LinkId link) const;

  // `announced` is what the target said on a link without split horizon.
  std::vector<PlayedRoute> outcome(testbed::Speaker& speaker, const diagnosis::Routes& announced) const;

 private:
  struct Facts {
    std::optional<babel::Metric> real;
    std::uint64_t real_frame = 0;
    babel::Metric lowest_offer = babel::infinity;
    bool own = false;
    bool offered_plainly = false;
    bool offered_via_ipv6 = false;
  };

  bool can_originate(const Destination& destination) const;
  std::string obstacle(const Destination& destination, const Facts& facts) const;

  const testbed::Target& target_;
  std::map<Destination, Facts> routes_;
  std::set<Destination> originated_;
  std::map<monitor::LinkId, bool> announces_plain_ipv4_;
  bool uses_v4_via_v6_ = false;
};

}  // namespace babelspec::replay
