#include "conformance/diagnosis/routes.hpp"

#include <algorithm>
#include <utility>

namespace babelspec::diagnosis {

std::string destination_of(const RouteKey& key) {
  return to_string(key.prefix) + (key.source_prefix ? " from " + to_string(*key.source_prefix) : "");
}

std::size_t Routes::Hash::operator()(const RouteKey& key) const noexcept {
  const std::hash<babel::Prefix> hash;
  return hash(key.prefix) + 31 * std::hash<monitor::Speaker>{}(key.speaker) +
         (key.source_prefix ? 961 * hash(*key.source_prefix) : 0);
}

void Routes::observe(const monitor::Packet& packet) {
  changed_.clear();
  for (const babel::Tlv& tlv : packet.tlvs) {
    const auto* update = tlv.accepted<babel::Update>();
    if (update == nullptr) continue;
    if (update->prefix) {
      apply(packet, *update);
    } else {
      retract_all(packet);
    }
  }
}

void Routes::apply(const monitor::Packet& packet, const babel::Update& update) {
  const RouteKey key{*update.prefix, update.source_prefix, packet.speaker()};
  auto entry = routes_.find(key);
  const bool is_new = entry == routes_.end();
  if (is_new && routes_.size() == max_routes_) {
    ++dropped_;
    return;
  }
  if (is_new) entry = routes_.emplace(key, Route{.first_frame = packet.frame}).first;
  Route& route = entry->second;
  const bool differs =
      update.metric != route.metric || (!update.is_retraction() && update.router_id != route.router_id);
  if (differs && !is_new) ++route.changes;
  if (differs || is_new) changed_.push_back(&*entry);
  route.last_frame = packet.frame;
  route.metric = update.metric;
  if (update.is_retraction()) {
    ++route.retractions;
    return;
  }
  ++route.announcements;
  route.lowest = std::min(route.lowest, update.metric);
  route.seqno = update.seqno;
  route.router_id = *update.router_id;
  route.next_hop = *update.next_hop;
  if (!std::exchange(route.listed, true)) announced_[key.speaker].push_back(&*entry);
}

void Routes::retract_all(const monitor::Packet& packet) {
  const auto announced = announced_.extract(packet.speaker());
  if (!announced) return;
  for (Entry* entry : announced.mapped()) {
    Route& route = entry->second;
    route.listed = false;
    if (!route.metric.finite()) continue;
    route.metric = babel::infinity;
    route.last_frame = packet.frame;
    ++route.retractions;
    ++route.changes;
    changed_.push_back(entry);
  }
}

const Route* Routes::find(const RouteKey& key) const {
  const auto entry = routes_.find(key);
  return entry == routes_.end() ? nullptr : &entry->second;
}

std::vector<const Routes::Entry*> Routes::sorted() const {
  std::vector<const Entry*> entries;
  entries.reserve(routes_.size());
  for (const Entry& entry : routes_) entries.push_back(&entry);
  std::ranges::sort(entries, [](const Entry* a, const Entry* b) { return a->first < b->first; });
  return entries;
}

}  // namespace babelspec::diagnosis
