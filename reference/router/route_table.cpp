#include "reference/router/route_table.hpp"

namespace babel {

Destination* RouteTable::search(const Prefix& prefix) {
  const std::uint32_t found = index_.find(PrefixIndex::hash(prefix),
                                          [&](std::uint32_t index) { return slot(index).prefix == prefix; });
  return found == PrefixIndex::none ? nullptr : &slot(found);
}

Destination& RouteTable::add(const Prefix& prefix) {
  const std::uint32_t index = take_free_slot();
  Destination& added = slot(index);
  added.slot = index;
  added.prefix = prefix;
  added.in_use = true;
  index_.insert(PrefixIndex::hash(prefix), index);
  return added;
}

std::uint32_t RouteTable::take_free_slot() {
  if (!free_slots_.empty()) {
    const std::uint32_t index = free_slots_.back();
    free_slots_.pop_back();
    return index;
  }
  if (slots_ % block_size == 0) blocks_.push_back(make_array<Destination>(*arena_, block_size));
  alarms_.add_slot();
  return static_cast<std::uint32_t>(slots_++);
}

void RouteTable::erase_if_unused(Destination& destination) {
  if (!destination.routes.empty() || !destination.sources.empty()) return;
  if (destination.choice.reachable() || destination.held()) return;
  index_.erase(PrefixIndex::hash(destination.prefix), destination.slot);
  wake_at(destination, never);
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
  if (neighbour.tag == 0) neighbour.tag = last_tag_ = static_cast<std::uint8_t>(last_tag_ % 255 + 1);
  if (destination.routes.size() < destination.tags.size())
    destination.tags[destination.routes.size()] = neighbour.tag;
  return route_pool_.append(destination.routes, {.neighbour = &neighbour});
}

void RouteTable::retag(Destination& destination) {
  for (std::size_t i = 0; i < destination.tags.size(); ++i)
    destination.tags[i] = i < destination.routes.size() ? destination.routes.begin()[i].neighbour->tag : 0;
}

bool RouteTable::is_feasible(const Destination& destination, RouterId router_id, Seqno seqno,
                             Metric metric) const {
  if (!metric.finite()) return true;
  if (const Source* source = destination.source(router_id)) return source->is_improved_by(seqno, metric);
  const bool chosen = destination.choice.reachable() && destination.choice.router_id == router_id;
  return chosen || (sources_ < limits_.sources && destination.sources.size() < limits_.sources_per_prefix);
}

void RouteTable::add_source(Destination& destination, const Source& source) {
  ++sources_;
  source_pool_.append(destination.sources, source);
  wake_by(destination, source.gc_timer);
}

void RouteTable::collect_sources(Destination& destination, Instant now) {
  sources_ -= source_pool_.erase_if(destination.sources,
                                    [&](const Source& source) { return source.gc_timer <= now; });
}

Destination& RouteTable::take_earliest() {
  const std::size_t index = alarms_.earliest_slot();
  alarms_.set(index, never);
  return slot(index);
}

}  // namespace babel
