#pragma once

// The reference router, set up like a real one and fed from a capture.

#include "conformance/replay/reenactment/cost_model.hpp"
#include "conformance/replay/reenactment/spool.hpp"
#include "reference/router/router.hpp"

namespace babelspec::replay {

struct Destination {
  babel::Prefix prefix;
  std::optional<babel::Prefix> source_prefix;

  static Destination of(const babel::Update& update) { return {*update.prefix, update.source_prefix}; }
  friend bool operator==(const Destination&, const Destination&) = default;
  friend auto operator<=>(const Destination&, const Destination&) = default;
};

inline std::string to_string(const Destination& destination) {
  return diagnosis::destination_of({destination.prefix, destination.source_prefix, {}});
}

struct TableEntry {
  Destination destination;
  babel::RouteStatus route;
};

class Understudy final : babel::Clock, babel::Transport, babel::ForwardingTable {
 public:
  // `extended` are the destinations that are source-specific, or IPv4 with an IPv6 next hop.
  Understudy(const std::set<monitor::Speaker>& interfaces, const CostModels& models,
             std::optional<babel::RouterId> id, const std::set<Destination>& extended,
             const Settings& settings);

  void advance_to(babel::Instant capture_time);
  // `rtt` is the sample that the packet is to yield.
  void deliver(const monitor::Packet& packet, const std::optional<Measured>& measured,
               std::optional<babel::Duration> rtt);
  // Each router estimates ETX in its own way, so the cost is taken from what the real one says of its rxcost.
  void impose(const monitor::Speaker& neighbour, const Measures& measures, babel::Metric cost);
  void originate(const Destination& destination, babel::Metric metric) {
    router_.originate(name_of(destination), metric);
  }
  void withdraw(const Destination& destination) { router_.withdraw(name_of(destination)); }

  std::optional<babel::RouteStatus> selected(const Destination& destination) const {
    return router_.selected_route(name_of(destination));
  }
  bool ever_routed(const Destination& destination) const {
    return ever_routed_.contains(name_of(destination));
  }
  std::vector<babel::NeighbourStatus> neighbours() const;
  std::vector<TableEntry> table() const;

 private:
  babel::Prefix name_of(const Destination& destination) const;
  void run_for(babel::Duration duration);
  void deliver_aliases(const monitor::Packet& packet, babel::Datagram datagram);

  babel::Instant now() override { return now_; }
  babel::Timestamp timestamp(babel::Instant instant) override {
    return arrival_.value_or(babel::Timestamp::of(instant));
  }
  // The neighbours in a capture cannot answer.
  void send(babel::InterfaceId, const babel::Datagram&) override {}
  void forward(const babel::Prefix& prefix, const babel::Gateway&) override { ever_routed_.insert(prefix); }
  void block(const babel::Prefix&) override {}
  void remove(const babel::Prefix&) override {}

  std::uint16_t port_;
  // Selection is the same for every kind of destination, so an extended one goes by a plain prefix of its
  // own.
  std::map<Destination, babel::Prefix> aliases_;
  std::map<monitor::Speaker, Measures> imposed_;
  babel::Instant now_;
  std::optional<babel::Instant> capture_time_;
  std::optional<babel::Timestamp> arrival_;
  babel::SeededRandom random_{1};
  std::set<babel::Prefix> ever_routed_;
  babel::Router router_;
};

}  // namespace babelspec::replay
