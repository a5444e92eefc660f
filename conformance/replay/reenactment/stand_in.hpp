#pragma once

// --as: the reference router hears what one real router heard, and their choices are compared.

#include <map>
#include <set>

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/replay/reenactment/place.hpp"
#include "reference/router/router.hpp"

namespace babelspec::replay {

enum class Agreement : std::uint8_t {
  not_compared,  // The capture does not show where the real router's route came from.
  originated,
  same,
  other_metric,  // The same route, at a metric that is more than metric_tolerance off.
  other_route,
  retracted,  // By the real router, while the reference has a route.
  no_route,   // In the reference, which had one before, while the real router has one.
};

std::string_view to_string(Agreement agreement);  // Such as "other_route".

// How the real router's Updates for one prefix compare with the reference's choice at the same moments.
struct Comparison {
  babel::Metric announced;  // In the last Update.
  Agreement last = Agreement::not_compared;
  std::uint64_t compared = 0;
  std::uint64_t differences = 0;
  std::uint64_t first_frame = 0;  // This and the next two are about the differences.
  std::uint64_t last_frame = 0;
  std::string last_difference;

  bool differs() const { return last > Agreement::same; }
};

class StandIn final : babel::Clock, babel::Transport, babel::ForwardingTable {
 public:
  // Routers smooth RTTs in their own ways, and announce small changes late.
  static constexpr int metric_tolerance = 10;

  StandIn(std::vector<Place> places, const Settings& settings);

  // Takes the packet that `analysis` has just taken in.
  void observe(const Analysis& analysis, const monitor::Packet& packet);

  // Its interfaces; their ids in the router are the links'.
  const std::set<monitor::Speaker>& interfaces() const { return interfaces_; }
  const babel::Router& router() const { return router_; }
  const std::map<babel::Prefix, Comparison>& comparisons() const { return comparisons_; }

 private:
  void advance_to(babel::Instant capture_time);
  void join(const monitor::Speaker& speaker);
  void deliver(const Analysis& analysis, const monitor::Packet& packet, const babel::Address& own);
  void compare(const Analysis& analysis, const monitor::Packet& packet, const babel::Update& update);
  std::optional<babel::NeighbourStatus> likeliest_source(const Analysis& analysis,
                                                         const babel::Update& update) const;

  babel::Instant now() override { return now_; }
  babel::Timestamp timestamp(babel::Instant instant) override {
    return arrival_.value_or(babel::Timestamp::of(instant));
  }
  // The neighbours in a capture cannot answer.
  void send(babel::InterfaceId, const babel::Datagram&) override {}
  void forward(const babel::Prefix& prefix, const babel::Gateway&) override { ever_routed_.insert(prefix); }
  void block(const babel::Prefix&) override {}
  void remove(const babel::Prefix&) override {}

  std::vector<Place> places_;
  babel::RttConfig rtt_;
  babel::Instant now_;
  std::optional<babel::Instant> capture_time_;
  std::optional<babel::Timestamp> arrival_;
  babel::SeededRandom random_{1};
  std::set<babel::Prefix> ever_routed_;
  std::set<babel::RouterId> own_ids_;
  babel::Router router_;
  std::set<monitor::Speaker> interfaces_;
  std::map<babel::Prefix, Comparison> comparisons_;
};

}  // namespace babelspec::replay
