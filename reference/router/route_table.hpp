#pragma once

#include <absl/container/flat_hash_set.h>

#include <memory>
#include <vector>

#include "reference/router/alarms.hpp"
#include "reference/router/config.hpp"
#include "reference/router/destination.hpp"
#include "reference/router/neighbour.hpp"
#include "reference/router/prefetch.hpp"

namespace babel {

// The route table and the source table, indexed by prefix, with their timers.
// A destination keeps its address and its slot for as long as it exists, so a dump can pause and resume.
class RouteTable {
 public:
  explicit RouteTable(const Limits& limits) : limits_(limits) {}

  // A right `guess` saves the search, and a wrong one does no harm.
  Destination* find(const Prefix& prefix, Destination* guess = nullptr) {
    return guess != nullptr && guess->prefix == prefix && guess->in_use ? guess : search(prefix);
  }
  Destination& find_or_add(const Prefix& prefix, Destination* guess = nullptr) {
    Destination* found = find(prefix, guess);
    return found != nullptr ? *found : add(prefix);
  }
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

  // A large table spends its time waiting for memory. Those waits overlap if what will be needed is asked
  // for some updates ahead, in three steps that each depend on the one before.
  void prefetch_index(const Prefix& prefix) const { index_.prefetch(Hash{prefix}); }
  Destination* guess(const Prefix& prefix) {
    const auto found = index_.find(Hash{prefix});
    if (found == index_.end()) return nullptr;
    prefetch_slot(found->slot);
    prefetch(&alarms_.time(found->slot));
    return &slot(found->slot);
  }
  static void prefetch_entries(const Destination& destination) {
    prefetch(destination.sources.begin());
    for (const Route& route : destination.routes) prefetch(&route);
  }
  // The same for a dump, which needs no routes.
  void prefetch_after(std::size_t index) {
    constexpr std::size_t lead = 16;
    if (index + 2 * lead < slots_) prefetch_slot(index + 2 * lead);
    if (index + lead < slots_) prefetch(slot(index + lead).sources.begin());
  }

 private:
  static constexpr std::size_t block_size = 64;
  using Block = std::array<Destination, block_size>;

  // The index holds hashes in place of prefixes, so it is small, and grows without reading the table.
  struct Hash {
    explicit Hash(const Prefix& prefix) : value(static_cast<std::uint32_t>(std::hash<Prefix>{}(prefix))) {}
    std::uint32_t value;
  };
  struct Indexed : Hash {
    std::uint32_t slot;
  };
  struct Sought : Hash {
    const Prefix& prefix;
    RouteTable& table;
  };
  struct ByHash {
    using is_transparent = void;

    std::size_t operator()(Hash hash) const { return hash.value * std::size_t{0x100000001}; }
    bool operator()(Indexed a, Indexed b) const { return a.slot == b.slot; }
    bool operator()(Indexed a, Hash b) const { return a.value == b.value; }
    bool operator()(Indexed a, const Sought& b) const {
      return a.value == b.value && b.table.slot(a.slot).prefix == b.prefix;
    }
  };

  void prefetch_slot(std::size_t index) {
    prefetch(&slot(index).choice);
    prefetch(&slot(index).hold_timer);
  }
  Destination* search(const Prefix& prefix);
  Destination& add(const Prefix& prefix);
  std::uint32_t take_free_slot();

  Limits limits_;
  std::vector<std::unique_ptr<Block>> blocks_;
  std::size_t slots_ = 0;
  std::vector<std::uint32_t> free_slots_;
  absl::flat_hash_set<Indexed, ByHash, ByHash> index_;
  EntryPool<Route> route_pool_;
  EntryPool<Source> source_pool_;
  Alarms alarms_;
  std::size_t routes_ = 0;
  std::size_t sources_ = 0;
};

}  // namespace babel
