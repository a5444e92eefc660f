#pragma once

// The reference router, set up like a real one and fed from a capture.

#include "conformance/replay/reenactment/cost_model.hpp"
#include "conformance/replay/reenactment/destination.hpp"
#include "conformance/replay/reenactment/spool.hpp"
#include "reference/router/router.hpp"

namespace babelspec::replay {

struct TableEntry {
  Destination destination;
  babel::RouteStatus route;
};

class Understudy final : babel::Clock, babel::Transport, babel::ForwardingTable {
 public:
  Understudy(const std::set<monitor::Speaker>& interfaces, const CostModels& models,
             std::optional<babel::RouterId> id, const Settings& settings);

  void advance_to(babel::Instant capture_time);
  // `rtt` is the sample that the packet is to yield.
  void deliver(const monitor::Packet& packet, const std::optional<Measured>& measured,
               std::optional<babel::Duration> rtt);
  // Each router estimates ETX in its own way, so the cost is taken from what the real one says of its rxcost.
  void impose(const monitor::Speaker& neighbour, const Measures& measures, babel::Metric cost);
  void originate(const Destination& destination, babel::Metric metric) {
    router_.originate_from(destination.prefix, destination.source(), metric);
  }
  void withdraw(const Destination& destination) {
    router_.withdraw_from(destination.prefix, destination.source());
  }

  std::optional<babel::RouteStatus> selected(const Destination& destination) const {
    return router_.selected_route_from(destination.prefix, destination.source());
  }
  bool ever_routed(const Destination& destination) const { return ever_routed_.contains(destination); }
  std::vector<babel::NeighbourStatus> neighbours() const;
  std::vector<TableEntry> table() const;

 private:
  void run_for(babel::Duration duration);

  babel::Instant now() override { return now_; }
  babel::Timestamp timestamp(babel::Instant instant) override {
    return arrival_.value_or(babel::Timestamp::of(instant));
  }
  // The neighbours in a capture cannot answer.
  void send(babel::InterfaceId, const babel::Datagram&) override {}
  void forward(const babel::Prefix& prefix, const babel::Gateway&) override { ever_routed_.insert({prefix}); }
  bool holds_source_prefixes(babel::Family) override { return true; }
  bool try_forward_from(const babel::Prefix& prefix, const babel::Prefix& source,
                        const babel::Gateway&) override {
    ever_routed_.insert({prefix, source});
    return true;
  }
  void block(const babel::Prefix&) override {}
  void remove(const babel::Prefix&) override {}

  std::uint16_t port_;
  std::map<monitor::Speaker, Measures> imposed_;
  babel::Instant now_;
  std::optional<babel::Instant> capture_time_;
  std::optional<babel::Timestamp> arrival_;
  babel::SeededRandom random_{1};
  std::set<Destination> ever_routed_;
  babel::Router router_;
};

}  // namespace babelspec::replay
