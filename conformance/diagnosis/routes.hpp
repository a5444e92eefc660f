#pragma once

#include <map>
#include <memory>
#include <unordered_map>
#include <vector>

#include "conformance/diagnosis/diagnosis.hpp"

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

// The ups and downs of a route.
struct Unrest {
  static constexpr std::int64_t enough = 3;  // To be a pattern.

  Recurrence retractions;
  Recurrence returns;  // It was announced again after a silence, as split horizon causes.
  Recurrence swings;   // The metric fell far after it had risen far, or the origin changed back.
  babel::Metric highest;
  babel::Metric turning_point;
  bool rising = false;
  babel::RouterId former_id;
  bool changed_back = false;
};

struct SeqnoFall {
  RouteKey key;
  babel::Metric metric;
  babel::Seqno from;
  babel::Seqno to;
  std::uint64_t frame_before = 0;
  std::uint64_t frame = 0;
  babel::Instant time;
};

// What one speaker has said of one destination.
struct Route {
  std::uint64_t announcements = 0;
  std::uint64_t retractions = 0;
  std::uint64_t changes = 0;  // Of metric or router-id, retractions included.
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  babel::Metric metric = babel::infinity;
  babel::Metric lowest = babel::infinity;  // Under its present router-id.

  // From the last finite Update, if there was one.
  babel::Seqno seqno;
  babel::Interval interval;
  babel::RouterId router_id;
  babel::Instant last_announced;
  babel::Address next_hop;
  bool v4_via_v6 = false;

  bool listed = false;                     // Among those that a wildcard retraction visits.
  std::uint16_t smallest_packet = 0xffff;  // That announced it.
  std::uint16_t last_packet = 0;
  babel::Instant steady_since;     // When the router-id last changed, or the seqno jumped.
  std::unique_ptr<Unrest> unrest;  // Null until the route first changes.
};

class Routes {
 public:
  using Entry = std::pair<const RouteKey, Route>;

  // Requests raise a seqno one at a time, so more than this is another counter.
  static constexpr int seqno_jump = 32;
  static constexpr std::size_t max_restless = 100'000;
  static constexpr std::size_t max_falls = 1024;

  explicit Routes(std::size_t max_routes) : max_routes_(max_routes) {}

  void observe(const monitor::Packet& packet);

  // Those that the last packet created or changed.
  const std::vector<const Entry*>& changed() const { return changed_; }
  const Route* find(const RouteKey& key) const;
  std::vector<const Entry*> sorted() const;
  const auto& all() const { return routes_; }
  std::size_t size() const { return routes_.size(); }
  // For each router-id the first, as near to the origin as the capture shows it.
  const std::map<babel::RouterId, SeqnoFall>& falls() const { return falls_; }
  std::uint64_t dropped() const { return dropped_; }  // Updates, past the limit.

 private:
  struct Hash {
    std::size_t operator()(const RouteKey& key) const noexcept;
  };

  void apply(const monitor::Packet& packet, const babel::Update& update);
  Unrest* unrest_of(Route& route);
  void follow_change(Route& route, const babel::Update& update, const monitor::Packet& packet);
  void follow_seqno(const Entry& entry, const babel::Update& update, const monitor::Packet& packet);
  void retract_all(const monitor::Packet& packet);

  std::size_t max_routes_;
  std::unordered_map<RouteKey, Route, Hash> routes_;
  // What a wildcard retraction has to visit: each route that was announced since the last one.
  std::unordered_map<monitor::Speaker, std::vector<Entry*>> announced_;
  std::vector<const Entry*> changed_;
  std::size_t restless_ = 0;
  std::map<babel::RouterId, SeqnoFall> falls_;
  std::uint64_t dropped_ = 0;
};

}  // namespace babelspec::diagnosis
