#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "reference/router/config.hpp"
#include "reference/router/destination.hpp"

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

  std::size_t slots() const { return slots_.size(); }
  Destination& slot(std::size_t index) { return slots_[index]; }

  // `visit` may erase the destination that it is given.
  template <typename Visitor>
  void for_each(Visitor visit) {
    for (Destination& destination : slots_) {
      if (destination.in_use) visit(destination);
    }
  }

  bool has_room_for_route() const { return routes_ < limits_.routes; }
  Route& add_route(Destination& destination, Neighbour& neighbour);
  template <typename Predicate>
  void erase_routes(Destination& destination, Predicate doomed) {
    routes_ -= std::erase_if(destination.routes, doomed);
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
  void wake_by(Destination& destination, Instant time);
  Instant deadline() const { return alarms_.empty() ? never : alarms_.front().time; }
  Destination* next_due(Instant now);

 private:
  struct Alarm {
    Instant time;
    std::uint32_t slot;

    friend auto operator<=>(const Alarm&, const Alarm&) = default;
  };

  bool is_stale(const Alarm& alarm) const { return slots_[alarm.slot].wake_time != alarm.time; }

  Limits limits_;
  std::deque<Destination> slots_;
  std::vector<std::uint32_t> free_slots_;
  std::unordered_map<Prefix, Destination*> index_;
  std::vector<Alarm> alarms_;  // A heap, earliest first.
  std::size_t routes_ = 0;
  std::size_t sources_ = 0;
};

}  // namespace babel
