#pragma once

// Watches packets, in bounded memory, and can say at any time what is wrong. docs/replay.md has the method.

#include "conformance/diagnosis/neighbourhood.hpp"
#include "conformance/diagnosis/requests.hpp"
#include "conformance/diagnosis/routes.hpp"
#include "conformance/diagnosis/storms.hpp"

namespace babelspec::diagnosis {

struct Options {
  babel::Duration rtt_max = std::chrono::milliseconds(120);
  std::size_t max_speakers = 16384;
  std::size_t max_pairs = 65536;
  std::size_t max_routes = 1'000'000;
};

class Diagnoser {
 public:
  explicit Diagnoser(const Options& options = {})
      : neighbourhood_(options.max_speakers, options.max_pairs, options.rtt_max),
        routes_(options.max_routes),
        storms_(options.max_speakers) {}

  void describe_link(monitor::LinkId link, const LinkFacts& facts) {
    neighbourhood_.describe_link(link, facts);
  }
  // The keys that `verification` points to have to outlive this.
  Succession observe(const monitor::Packet& packet, std::span<const monitor::Reading> readings,
                     const Verification& verification);
  void observe(const Crossing& crossing) { neighbourhood_.observe(crossing); }

  // Its messages count time from `start`. The work is in proportion to size().
  Report report(babel::Instant start) const;
  std::size_t size() const {
    return neighbourhood_.pairs().size() + neighbourhood_.links().size() + routes_.size();
  }

  const Neighbourhood& neighbourhood() const { return neighbourhood_; }
  const Routes& routes() const { return routes_; }

 private:
  Neighbourhood neighbourhood_;
  Routes routes_;
  Requests requests_;
  Storms storms_;
};

}  // namespace babelspec::diagnosis
