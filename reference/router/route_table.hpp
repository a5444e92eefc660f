#pragma once

#include <memory>
#include <vector>

#include "reference/router/alarms.hpp"
#include "reference/router/config.hpp"
#include "reference/router/destination.hpp"
#include "reference/router/neighbour.hpp"
#include "reference/router/prefix_index.hpp"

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
  Destination& slot(std::size_t index) { return blocks_[index / block_size][index % block_size]; }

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
    retag(destination);
  }

  // Section 3.5.1. A source that there is no room to record cannot be shown to be loop-free.
  bool is_feasible(const Destination& destination, RouterId router_id, Seqno seqno, Metric metric) const;
  bool is_feasible(const Destination& destination, const Route& route) const {
    return is_feasible(destination, route.router_id, route.seqno, route.advertised_metric);
  }
  // Section 3.7.3: to be called before the destination's choice is sent in an update.
  void maintain_feasibility_distance(Destination& destination, Instant gc_time) {
    const Choice& sent = destination.choice;
    Source* source = destination.source(sent.router_id);
    if (source == nullptr) return add_source(destination, {sent.router_id, gc_time, sent.seqno, sent.metric});
    source->gc_timer = std::max(source->gc_timer, gc_time);
    if (!source->is_improved_by(sent.seqno, sent.metric)) return;
    source->seqno = sent.seqno;
    source->metric = sent.metric;
  }
  void collect_sources(Destination& destination, Instant now);

  // Timers are postponed far more often than they fire, so a destination may be woken before any is due.
  // Whoever is handed a due destination looks at its timers and asks to be woken again.
  void wake_by(const Destination& destination, Instant time) {
    if (time < alarms_.time(destination.slot)) alarms_.set(destination.slot, time);
  }
  Instant wake_time(const Destination& destination) const { return alarms_.time(destination.slot); }
  void wake_at(const Destination& destination, Instant time) { alarms_.set(destination.slot, time); }
  Instant deadline() const { return alarms_.earliest(); }
  Destination& take_earliest();

 private:
  friend class Lookahead;

  static constexpr std::size_t block_size = 64;
  static constexpr std::size_t first_arena_size = 64 << 10;

  Destination* search(const Prefix& prefix);
  Destination& add(const Prefix& prefix);
  std::uint32_t take_free_slot();
  static void retag(Destination& destination);
  void add_source(Destination& destination, const Source& source);

  Alarms alarms_;
  std::vector<Destination*> blocks_;
  std::size_t slots_ = 0;
  PrefixIndex index_;
  std::vector<std::uint32_t> free_slots_;
  Limits limits_;
  std::size_t routes_ = 0;
  std::size_t sources_ = 0;
  std::uint8_t last_tag_ = 0;
  // It keeps the table on adjacent pages when thousands of routers share a process.
  std::unique_ptr<std::pmr::memory_resource> arena_ = std::make_unique<std::pmr::monotonic_buffer_resource>(
      first_arena_size, std::pmr::new_delete_resource());
  EntryPool<Route> route_pool_{*arena_};
  EntryPool<Source> source_pool_{*arena_};
};

}  // namespace babel
