#pragma once

// What one router has been told by its neighbours, whatever it made of that.

#include "conformance/replay/reenactment/place.hpp"

namespace babelspec::replay {

// What the cost of the link to one neighbour can depend on.
struct Measures {
  babel::Metric txcost = babel::infinity;
  babel::Metric rxcost = babel::infinity;
  std::uint64_t hellos = 0;
  std::uint64_t samples = 0;
  bool stamps = false;
  babel::Duration rtt{};          // Smoothed.
  babel::Duration first_share{};  // What is left in it of the first sample.
};

// A neighbour from which an Update of the router's may derive.
struct Offerer {
  monitor::Speaker neighbour;
  babel::Metric metric;
  babel::Address next_hop;
  Measures measures;
};

class Hearsay {
 public:
  Hearsay(const std::set<monitor::Speaker>& interfaces, const Settings& settings)
      : interfaces_(interfaces),
        smoothing_(settings.rtt.smoothing),
        routes_(settings.limits.routes),
        limit_(settings.limits.speakers) {}

  // A packet that the router sent or received. `rtt` is the sample that it gives the router.
  void observe(const monitor::Packet& packet, std::optional<babel::Duration> rtt);

  // Those with a route from the same origin that is short enough, at any cost of their link.
  std::vector<Offerer> offerers(const babel::Update& update) const;
  const Measures* measures_of(const monitor::Speaker& neighbour) const;
  const diagnosis::Routes& routes() const { return routes_; }

 private:
  const std::set<monitor::Speaker>& interfaces_;
  double smoothing_;
  diagnosis::Routes routes_;
  std::size_t limit_;
  std::map<monitor::Speaker, Measures> neighbours_;
};

}  // namespace babelspec::replay
