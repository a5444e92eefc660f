#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/container/inlined_vector.h>

#include <memory>
#include <vector>

#include "reference/router/alarms.hpp"
#include "reference/router/config.hpp"
#include "reference/router/destination.hpp"
#include "reference/router/neighbour.hpp"

namespace babel {

// The route table and the source table, indexed by prefix, with their timers.
// A destination keeps its address and its slot for as long as it exists, so a dump can pause and resume.
class RouteTable {
 public:
  explicit RouteTable(const Limits& limits) : limits_(limits) {}

  Destination* find(const Prefix& prefix);
  Destination& find_or_add(const Prefix& prefix);
  // Forgets a destination of which nothing is left to remember.
  void erase_if_unused(Destination& destination);

  std::size_t slots() const { return slots_; }
  Destination& slot(std::size_t index) { return (*blocks_[index / block_size])[index % block_size]; }

  // `visit` may erase the destination that it is given.
  template <typename Visitor>
  void for_each(Visitor visit) {
    for (std::size_t index = 0; index < slots_; ++index) {
      if (slot(index).in_use) visit(slot(index));
    }
  }

  // The same for those with a route through `neighbour`, in time that does not depend on the others.
  // A destination may come twice.
  template <typename Visitor>
  void for_each_via(const Neighbour& neighbour, Visitor visit) {
    for (const std::uint32_t index : neighbour.route_slots) {
      if (Route* route = slot(index).route_via(neighbour)) visit(slot(index), *route);
    }
  }

  // A destination can outlive both its routes and its sources, for the hold time, so those are counted too.
  bool has_room_for_route() const {
    const std::size_t beyond_routes = index_.size() - std::min(index_.size(), limits_.routes);
    return routes_ < limits_.routes && beyond_routes <= limits_.sources;
  }
  Route& add_route(Destination& destination, Neighbour& neighbour);
  template <typename Predicate>
  void erase_routes(Destination& destination, Predicate doomed) {
    routes_ -= route_pool_.erase_if(destination.routes, [&](const Route& route) {
      if (!doomed(route)) return false;
      --route.neighbour->route_count;
      return true;
    });
  }

  // Section 3.5.1. A source that there is no room to record cannot be shown to be loop-free.
  bool is_feasible(const Destination& destination, RouterId router_id, Seqno seqno, Metric metric) const;
  bool is_feasible(const Destination& destination, const Route& route) const {
    return is_feasible(destination, route.router_id, route.seqno, route.advertised_metric);
  }
  // Section 3.7.3: to be called before the destination's choice is sent in an update.
  void maintain_feasibility_distance(Destination& destination, Instant gc_time);
  void collect_sources(Destination& destination, Instant now);

  // Timers are postponed far more often than they fire, so only an earlier time is recorded here.
  // Whoever is handed a due destination looks at its timers and asks to be woken again.
  void wake_by(const Destination& destination, Instant time) {
    if (time < alarms_.time(destination.slot)) alarms_.set(destination.slot, time);
  }
  Instant wake_time(const Destination& destination) const { return alarms_.time(destination.slot); }
  void cancel_wake(const Destination& destination) { alarms_.set(destination.slot, never); }
  Instant deadline() const { return alarms_.earliest(); }
  Destination* next_due(Instant now);

  // Hints that change nothing. A large table spends its time waiting for memory, and those waits overlap if
  // the entries of a packet's worth of prefixes are asked for together.
  template <typename Prefixes>
  void prefetch(Prefixes prefixes) {
    for (const Prefix& prefix : prefixes) index_.prefetch(prefix);
    absl::InlinedVector<const Destination*, 64> likely;
    for (const Prefix& prefix : prefixes) {
      const auto found = index_.find(Guess{prefix});
      if (found == index_.end()) continue;
      __builtin_prefetch(&likely.emplace_back(*found)->prefix);
      __builtin_prefetch(&likely.back()->hold_timer);
    }
    for (const Destination* destination : likely) {
      alarms_.prefetch(destination->slot);
      __builtin_prefetch(destination->sources.begin());
      for (const Route& route : destination->routes) __builtin_prefetch(&route);
    }
  }
  void prefetch_after(std::size_t index) {
    constexpr std::size_t lead = 16;
    if (index + 2 * lead < slots_) __builtin_prefetch(&slot(index + 2 * lead).sources);
    if (index + lead < slots_) __builtin_prefetch(slot(index + lead).sources.begin());
  }

 private:
  static constexpr std::size_t block_size = 64;
  using Block = std::array<Destination, block_size>;

  // Finds the first destination whose hash looks right, without waiting to read its prefix.
  struct Guess {
    const Prefix& prefix;
  };

  // The index holds bare pointers, and finds the key behind them.
  struct ByPrefix {
    using is_transparent = void;

    static Prefix key(const Prefix& prefix) { return prefix; }
    static const Prefix& key(const Destination* destination) { return destination->prefix; }
    static const Prefix& key(Guess guess) { return guess.prefix; }
    std::size_t operator()(const auto& entry) const { return std::hash<Prefix>{}(key(entry)); }
    bool operator()(const auto& a, const auto& b) const { return key(a) == key(b); }
    bool operator()(const Destination* /*candidate*/, Guess /*guess*/) const { return true; }
  };

  std::uint32_t take_free_slot();

  Limits limits_;
  std::vector<std::unique_ptr<Block>> blocks_;
  std::size_t slots_ = 0;
  std::vector<std::uint32_t> free_slots_;
  absl::flat_hash_set<Destination*, ByPrefix, ByPrefix> index_;
  EntryPool<Route> route_pool_;
  EntryPool<Source> source_pool_;
  Alarms alarms_;
  std::size_t routes_ = 0;
  std::size_t sources_ = 0;
};

}  // namespace babel
