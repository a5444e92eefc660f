#include "reference/router/route_table.hpp"

namespace babel {

Destination* RouteTable::search(const Prefix& prefix) {
  const auto found = index_.find(Sought{Hash{prefix}, prefix, *this});
  return found == index_.end() ? nullptr : &slot(found->slot);
}

Destination& RouteTable::add(const Prefix& prefix) {
  const std::uint32_t index = take_free_slot();
  Destination& added = slot(index);
  added.slot = index;
  added.prefix = prefix;
  added.in_use = true;
  index_.insert({Hash{prefix}, index});
  return added;
}

std::uint32_t RouteTable::take_free_slot() {
  if (!free_slots_.empty()) {
    const std::uint32_t index = free_slots_.back();
    free_slots_.pop_back();
    return index;
  }
  if (slots_ % block_size == 0) blocks_.push_back(std::make_unique<Block>());
  alarms_.add_slot();
  return static_cast<std::uint32_t>(slots_++);
}

void RouteTable::erase_if_unused(Destination& destination) {
  if (!destination.routes.empty() || !destination.sources.empty()) return;
  if (destination.choice.reachable() || destination.held()) return;
  index_.erase(Indexed{Hash{destination.prefix}, destination.slot});
  cancel_wake(destination);
  free_slots_.push_back(destination.slot);
  destination = {};
}

Route& RouteTable::add_route(Destination& destination, Neighbour& neighbour) {
  std::vector<std::uint32_t>& slots = neighbour.route_slots;
  // Sweeping keeps the stale and repeated slots in proportion.
  if (slots.size() > 2 * neighbour.route_count + 16) {
    std::erase_if(slots, [&](std::uint32_t index) { return slot(index).route_via(neighbour) == nullptr; });
    std::ranges::sort(slots);
    slots.erase(std::ranges::unique(slots).begin(), slots.end());
  }
  slots.push_back(destination.slot);
  ++neighbour.route_count;
  ++routes_;
  return route_pool_.append(destination.routes, {.neighbour = &neighbour});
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
    source_pool_.append(destination.sources, distance);
    return wake_by(destination, gc_time);
  }
  gc_time = std::max(gc_time, source->gc_timer);
  if (source->is_improved_by(sent.seqno, sent.metric)) *source = distance;
  source->gc_timer = gc_time;
}

void RouteTable::collect_sources(Destination& destination, Instant now) {
  sources_ -= source_pool_.erase_if(destination.sources,
                                    [&](const Source& source) { return source.gc_timer <= now; });
}

Destination* RouteTable::next_due(Instant now) {
  if (deadline() > now) return nullptr;
  const std::size_t index = alarms_.earliest_slot();
  alarms_.set(index, never);
  return &slot(index);
}

}  // namespace babel
