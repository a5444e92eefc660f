#include "reference/router/route_table.hpp"

#include <functional>

namespace babel {

Destination* RouteTable::find(const Prefix& prefix) {
  const auto found = index_.find(prefix);
  return found == index_.end() ? nullptr : found->second;
}

Destination& RouteTable::find_or_add(const Prefix& prefix) {
  Destination*& entry = index_[prefix];
  if (entry != nullptr) return *entry;
  if (free_slots_.empty()) {
    free_slots_.push_back(static_cast<std::uint32_t>(slots_.size()));
    slots_.emplace_back();
  }
  entry = &slots_[free_slots_.back()];
  *entry = {.prefix = prefix, .in_use = true, .slot = free_slots_.back()};
  free_slots_.pop_back();
  return *entry;
}

void RouteTable::erase_if_unused(Destination& destination) {
  if (!destination.routes.empty() || !destination.sources.empty()) return;
  if (destination.choice.reachable() || destination.held()) return;
  index_.erase(destination.prefix);
  free_slots_.push_back(destination.slot);
  destination = {};
}

Route& RouteTable::add_route(Destination& destination, Neighbour& neighbour) {
  ++routes_;
  return destination.routes.emplace_back(Route{.neighbour = &neighbour});
}

bool RouteTable::is_feasible(const Destination& destination, RouterId router_id, Seqno seqno,
                             Metric metric) const {
  if (!metric.finite()) return true;
  if (const Source* source = destination.source(router_id)) return source->is_improved_by(seqno, metric);
  const bool chosen = destination.choice.reachable() && destination.choice.router_id == router_id;
  return chosen || (sources_ < limits_.sources && destination.sources.size() < limits_.sources_per_prefix);
}

void RouteTable::maintain_feasibility_distance(Destination& destination, Instant gc_time) {
  const Choice& sent = destination.choice;
  const Source distance{sent.router_id, gc_time, sent.seqno, sent.metric};
  const auto source = std::ranges::find(destination.sources, sent.router_id, &Source::router_id);
  if (source == destination.sources.end()) {
    ++sources_;
    destination.sources.push_back(distance);
  } else if (source->is_improved_by(sent.seqno, sent.metric)) {
    *source = distance;
  } else {
    source->gc_timer = gc_time;
  }
  wake_by(destination, gc_time);
}

void RouteTable::collect_sources(Destination& destination, Instant now) {
  sources_ -=
      std::erase_if(destination.sources, [&](const Source& source) { return source.gc_timer <= now; });
}

void RouteTable::wake_by(Destination& destination, Instant time) {
  if (time >= destination.wake_time) return;
  destination.wake_time = time;
  // Each earlier time leaves a stale alarm behind. Sweeping keeps their number in proportion.
  if (alarms_.size() > 2 * slots_.size() + 64) {
    alarms_.clear();
    for_each([&](const Destination& each) {
      if (each.wake_time != never) alarms_.push_back({each.wake_time, each.slot});
    });
    std::ranges::make_heap(alarms_, std::greater{});
  } else {
    alarms_.push_back({time, destination.slot});
    std::ranges::push_heap(alarms_, std::greater{});
  }
}

Destination* RouteTable::next_due(Instant now) {
  while (deadline() <= now) {
    std::ranges::pop_heap(alarms_, std::greater{});
    const Alarm alarm = alarms_.back();
    alarms_.pop_back();
    if (is_stale(alarm)) continue;
    slots_[alarm.slot].wake_time = never;
    return &slots_[alarm.slot];
  }
  return nullptr;
}

}  // namespace babel
