#include "conformance/diagnosis/routes.hpp"

#include <algorithm>
#include <utility>

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;

// Events that lie far apart are no pattern.
void recur(Recurrence& events, const monitor::Packet& packet) {
  if (events.count < Unrest::enough && packet.time - events.last > 15min) events = {};
  events.add(packet.time, packet.frame);
}

bool is_far_above(babel::Metric high, babel::Metric low) {
  return high.value - low.value > std::max(32, low.value / 5);
}

void follow_metric(Unrest& unrest, babel::Metric metric, const monitor::Packet& packet) {
  babel::Metric& turn = unrest.turning_point;
  unrest.highest = std::max(unrest.highest, metric);
  if (unrest.rising ? is_far_above(turn, metric) : is_far_above(metric, turn)) {
    if (unrest.rising) recur(unrest.swings, packet);
    unrest.rising = !unrest.rising;
  }
  turn = unrest.rising ? std::max(turn, metric) : std::min(turn, metric);
}

}  // namespace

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
  if (differs && route.announcements != 0) follow_change(route, update, packet);
  const bool same_origin = route.announcements != 0 && update.router_id == route.router_id;
  if (same_origin && !update.is_retraction() && update.seqno < route.seqno)
    follow_seqno(*entry, update, packet);
  route.last_frame = packet.frame;
  route.metric = update.metric;
  if (update.is_retraction()) {
    ++route.retractions;
    return;
  }
  ++route.announcements;
  route.lowest = same_origin ? std::min(route.lowest, update.metric) : update.metric;
  if (!same_origin || std::abs(update.seqno - route.seqno) > seqno_jump) route.steady_since = packet.time;
  if (same_origin && packet.time - route.last_announced > route.interval.duration() * 5 / 2 &&
      unrest_of(route) != nullptr)
    recur(route.unrest->returns, packet);
  route.last_announced = packet.time;
  route.interval = update.interval;
  route.v4_via_v6 = update.ae == babel::Ae::v4_via_v6;
  route.last_packet = static_cast<std::uint16_t>(size_of(packet));
  route.smallest_packet = std::min(route.smallest_packet, route.last_packet);
  route.seqno = update.seqno;
  route.router_id = *update.router_id;
  route.next_hop = *update.next_hop;
  if (!std::exchange(route.listed, true)) announced_[key.speaker].push_back(&*entry);
}

Unrest* Routes::unrest_of(Route& route) {
  if (!route.unrest && restless_ < max_restless) {
    ++restless_;
    route.unrest = std::make_unique<Unrest>(Unrest{.highest = route.lowest, .turning_point = route.lowest});
  }
  return route.unrest.get();
}

void Routes::follow_change(Route& route, const babel::Update& update, const monitor::Packet& packet) {
  if (unrest_of(route) == nullptr) return;
  Unrest& unrest = *route.unrest;
  if (update.is_retraction()) return recur(unrest.retractions, packet);
  if (update.router_id == route.router_id) return follow_metric(unrest, update.metric, packet);
  // Every second change of origin completes a cycle.
  unrest.changed_back = !unrest.changed_back && update.router_id == unrest.former_id;
  if (unrest.changed_back) recur(unrest.swings, packet);
  unrest.former_id = route.router_id;
  unrest.highest = std::max(unrest.highest, update.metric);
}

void Routes::follow_seqno(const Entry& entry, const babel::Update& update, const monitor::Packet& packet) {
  const auto& [key, route] = entry;
  const babel::Duration pause = packet.time - route.last_announced;
  const bool overtaken = route.metric.finite() && pause < 3s && route.seqno - update.seqno <= 2;
  const bool forgotten = pause > 200s;  // RFC 8966 appendix B keeps a source for 3 minutes.
  if (overtaken || forgotten || (falls_.size() == max_falls && !falls_.contains(route.router_id))) return;
  const SeqnoFall fall{key,          update.metric, route.seqno, update.seqno, route.last_frame,
                       packet.frame, packet.time};
  SeqnoFall& kept = falls_.try_emplace(route.router_id, fall).first->second;
  if (fall.metric < kept.metric) kept = fall;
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
