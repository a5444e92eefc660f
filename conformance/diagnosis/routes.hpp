#pragma once

#include <unordered_map>
#include <vector>

#include "conformance/monitor/packet.hpp"

namespace babelspec::diagnosis {

struct RouteKey {
  babel::Prefix prefix;
  std::optional<babel::Prefix> source_prefix;
  monitor::Speaker speaker;

  friend bool operator==(const RouteKey&, const RouteKey&) = default;
  friend auto operator<=>(const RouteKey&, const RouteKey&) = default;
};

// Such as "2001:db8::/48 from 2001:db8:1::/48".
std::string destination_of(const RouteKey& key);

// What one speaker has said of one destination.
struct Route {
  std::uint64_t announcements = 0;
  std::uint64_t retractions = 0;
  std::uint64_t changes = 0;  // Of metric or router-id, retractions included.
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  babel::Metric metric = babel::infinity;
  babel::Metric lowest = babel::infinity;

  // From the last finite Update, if there was one.
  babel::Seqno seqno;
  babel::RouterId router_id;
  babel::Address next_hop;

  bool listed = false;  // Among those that a wildcard retraction visits.
};

class Routes {
 public:
  using Entry = std::pair<const RouteKey, Route>;

  explicit Routes(std::size_t max_routes) : max_routes_(max_routes) {}

  void observe(const monitor::Packet& packet);

  // Those that the last packet created or changed.
  const std::vector<const Entry*>& changed() const { return changed_; }
  const Route* find(const RouteKey& key) const;
  std::vector<const Entry*> sorted() const;
  std::uint64_t dropped() const { return dropped_; }  // Updates, past the limit.

 private:
  struct Hash {
    std::size_t operator()(const RouteKey& key) const noexcept;
  };

  void apply(const monitor::Packet& packet, const babel::Update& update);
  void retract_all(const monitor::Packet& packet);

  std::size_t max_routes_;
  std::unordered_map<RouteKey, Route, Hash> routes_;
  // What a wildcard retraction has to visit: each route that was announced since the last one.
  std::unordered_map<monitor::Speaker, std::vector<Entry*>> announced_;
  std::vector<const Entry*> changed_;
  std::uint64_t dropped_ = 0;
};

}  // namespace babelspec::diagnosis
