#include "reference/router/storage/route_table.hpp"

#include <absl/container/btree_set.h>
#include <absl/container/flat_hash_set.h>

#include <deque>
#include <map>

namespace babel::storage {

// The indices are ordered by position and not by key: comparing keys in a tree was most of the cost of a
// route.
struct Entry : Destination {
  Instant wake_time = never;
  RouteTable::Position position = 0;
  bool vacant = false;
};

// The hash table holds pointers only, so that a key is stored once.
struct ByKey {
  using is_transparent = void;

  static_assert(std::has_unique_object_representations_v<Key>);
  static absl::string_view octets(const Key& key) {
    return {reinterpret_cast<const char*>(&key), sizeof key};
  }
  static absl::string_view octets(const Entry* entry) { return octets(entry->key); }

  std::size_t operator()(const auto& a) const { return absl::HashOf(octets(a)); }
  bool operator()(const auto& a, const auto& b) const { return octets(a) == octets(b); }
};

}  // namespace babel::storage

namespace babel {

using storage::Entry;

struct RouteTable::Indices {
  std::deque<Entry> entries;
  std::vector<Position> vacancies;
  absl::flat_hash_set<Entry*, storage::ByKey, storage::ByKey> by_key;
  std::map<const Neighbour*, absl::btree_set<Position>> by_neighbour;
  absl::btree_set<std::pair<Instant, Position>> timers;
  std::array<std::size_t, 129> count_by_plen{};
};

RouteTable::RouteTable() : indices_(std::make_unique<Indices>()) {}
RouteTable::RouteTable(RouteTable&&) noexcept = default;
RouteTable::~RouteTable() = default;

Destination* RouteTable::find(const Key& key) const {
  const auto found = indices_->by_key.find(key);
  return found == indices_->by_key.end() ? nullptr : *found;
}

std::vector<Destination*> RouteTable::find_shorter(const Key& key) const {
  std::vector<Destination*> shorter;
  const auto look_up = [&](const Key& other) {
    if (Destination* found = other != key ? find(other) : nullptr) shorter.push_back(found);
  };
  for (unsigned plen = 0; plen <= key.prefix.plen; ++plen) {
    if (indices_->count_by_plen[plen] == 0) continue;
    const Prefix prefix = Prefix::of(key.prefix.address, plen);
    look_up(Key::of(prefix));
    if (key.is_specific()) look_up({prefix, key.source});
  }
  return shorter;
}

Destination& RouteTable::find_or_add(const Key& key) {
  if (Destination* found = find(key)) return *found;
  if (indices_->vacancies.empty()) {
    indices_->vacancies.push_back(static_cast<Position>(indices_->entries.size()));
    indices_->entries.emplace_back();
  }
  const Position position = indices_->vacancies.back();
  indices_->vacancies.pop_back();
  Entry& entry = indices_->entries[position] = Entry{{key}, never, position};
  indices_->by_key.insert(&entry);
  ++indices_->count_by_plen[key.prefix.plen];
  ++sizes_.destinations;
  return entry;
}

Route& RouteTable::add_route(Destination& destination, Neighbour& neighbour) {
  ++sizes_.routes;
  indices_->by_neighbour[&neighbour].insert(static_cast<Entry&>(destination).position);
  return destination.routes.emplace_back(Route{.neighbour = &neighbour});
}

void RouteTable::add_source(Destination& destination, const Source& source) {
  ++sizes_.sources;
  destination.sources.push_back(source);
}

void RouteTable::erase(Destination& destination) {
  auto& entry = static_cast<Entry&>(destination);
  --sizes_.destinations;
  --indices_->count_by_plen[entry.key.prefix.plen];
  indices_->timers.erase({entry.wake_time, entry.position});
  indices_->by_key.erase(&entry);
  indices_->vacancies.push_back(entry.position);
  entry = Entry{{}, never, entry.position, true};
}

void RouteTable::erase_routes(Destination& destination, absl::FunctionRef<bool(const Route&)> doomed) {
  const auto erased = std::ranges::remove_if(destination.routes, [&](const Route& route) {
    if (!doomed(route)) return false;
    const auto index = indices_->by_neighbour.find(route.neighbour);
    index->second.erase(static_cast<Entry&>(destination).position);
    if (index->second.empty()) indices_->by_neighbour.erase(index);
    return true;
  });
  sizes_.routes -= erased.size();
  destination.routes.erase(erased.begin(), erased.end());
}

void RouteTable::erase_sources(Destination& destination, absl::FunctionRef<bool(const Source&)> doomed) {
  sizes_.sources -= std::erase_if(destination.sources, doomed);
}

std::vector<Destination*> RouteTable::all() const {
  std::vector<Destination*> destinations;
  for (Entry& entry : indices_->entries) {
    if (!entry.vacant) destinations.push_back(&entry);
  }
  return destinations;
}

std::vector<Destination*> RouteTable::via(const Neighbour& neighbour) const {
  std::vector<Destination*> destinations;
  const auto index = indices_->by_neighbour.find(&neighbour);
  if (index == indices_->by_neighbour.end()) return destinations;
  for (const Position position : index->second) destinations.push_back(&indices_->entries[position]);
  return destinations;
}

std::optional<RouteTable::Position> RouteTable::walk(Position first,
                                                     absl::FunctionRef<bool(Destination&)> visit) const {
  for (auto entry = indices_->entries.begin() + first; entry != indices_->entries.end(); ++entry) {
    if (!entry->vacant && !visit(*entry)) return entry->position;
  }
  return std::nullopt;
}

void RouteTable::wake_by(Destination& destination, Instant time) {
  auto& entry = static_cast<Entry&>(destination);
  if (time >= entry.wake_time) return;
  if (entry.wake_time != never) indices_->timers.erase({entry.wake_time, entry.position});
  entry.wake_time = time;
  indices_->timers.emplace(time, entry.position);
}

Instant RouteTable::next_timer() const {
  return indices_->timers.empty() ? never : indices_->timers.begin()->first;
}

Destination* RouteTable::take_due(Instant now) {
  if (next_timer() > now) return nullptr;
  Entry& entry = indices_->entries[indices_->timers.begin()->second];
  indices_->timers.erase(indices_->timers.begin());
  entry.wake_time = never;
  return &entry;
}

}  // namespace babel
