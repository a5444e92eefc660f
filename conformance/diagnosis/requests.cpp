#include "conformance/diagnosis/requests.hpp"

namespace babelspec::diagnosis {
namespace {

using namespace std::chrono_literals;

bool same_destination(const RouteKey& key, const babel::Update& update) {
  return key.prefix == *update.prefix && key.source_prefix == update.source_prefix;
}

}  // namespace

void Requests::observe(const monitor::Packet& packet, const Neighbourhood& neighbourhood,
                       const Routes& routes) {
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* update = tlv.accepted<babel::Update>()) {
      if (update->prefix && !(for_routes_.empty() && for_seqnos_.empty())) answer(packet, *update);
    } else if (const auto* route = tlv.accepted<babel::RouteRequest>(); route && route->prefix) {
      const RouteKey key{*route->prefix, route->source_prefix, packet.speaker()};
      Pending* pending = ask(for_routes_, key, packet);
      const Member* asker = neighbourhood.find(packet.speaker());
      if (pending != nullptr && asker != nullptr) trace(packet, key, *pending, *asker, routes);
    } else if (const auto* request = tlv.accepted<babel::SeqnoRequest>()) {
      const RouteKey key{*request->prefix, request->source_prefix, packet.speaker()};
      if (const auto known = for_seqnos_.find(key); known != for_seqnos_.end()) {
        const Pending& before = known->second;
        if (before.router_id != request->router_id || before.seqno != request->seqno)
          for_seqnos_.erase(known);
      }
      if (Pending* pending = ask(for_seqnos_, key, packet)) {
        pending->router_id = request->router_id;
        pending->seqno = request->seqno;
      }
    }
  }
}

Pending* Requests::ask(Table& table, const RouteKey& key, const monitor::Packet& packet) {
  if (table.size() == max_pending && !table.contains(key)) return nullptr;  // Those are evidence enough.
  Pending& pending = table[key];
  const babel::Duration pause = packet.time - pending.asked.last;
  if (pending.asked.count == 0 || pause > 2min) {
    pending = {};
  } else if (pause < 500ms) {  // A copy for another neighbour, or for safety.
    return &pending;
  }
  pending.asked.add(packet.time, packet.frame);
  pending.of = packet.multicast() ? std::nullopt : std::optional(packet.datagram.destination);
  return &pending;
}

void Requests::trace(const monitor::Packet& packet, const RouteKey& key, Pending& pending,
                     const Member& asker, const Routes& routes) {
  if (asker.pairs.size() > Neighbourhood::max_strangers || missed_.size() >= max_pending) return;
  for (const Neighbours* pair : asker.pairs) {
    const Member& other = pair->other_than(asker);
    const Route* route = routes.find({key.prefix, key.source_prefix, other.speaker});
    if (route == nullptr || !route->metric.finite() ||
        pending.of.value_or(other.address()) != other.address())
      continue;
    const babel::Duration interval = route->interval.duration();
    const babel::Duration silence = packet.time - route->last_announced;
    if (silence < interval * 3 / 2 && route->last_packet > large_packet && route->announcements >= 3) {
      missed_[{other.speaker, asker.address()}].in_large_packets.add(packet.time, packet.frame);
    } else if (silence > interval * 5 / 2 && packet.time - other.last_update_time < interval * 3 / 2) {
      pending.overdue_from = other.address();
    }
  }
}

const MissedUpdates* Requests::missed(const Adjacency& adjacency) const {
  const auto found = missed_.find({adjacency.from.speaker, adjacency.to.address()});
  return found == missed_.end() ? nullptr : &found->second;
}

void Requests::answer(const monitor::Packet& packet, const babel::Update& update) {
  const RouteKey first{*update.prefix, update.source_prefix, {packet.link, {}}};
  const auto on_link = [&](const Table& table, Table::iterator entry) {
    return entry != table.end() && same_destination(entry->first, update) &&
           entry->first.speaker.link == packet.link;
  };
  for (auto entry = for_routes_.lower_bound(first); on_link(for_routes_, entry);) {
    const auto& [key, pending] = *entry;
    if (pending.overdue_from == packet.datagram.source && !update.is_retraction())
      missed_[{packet.speaker(), key.speaker.address}].among_others.add(pending.asked.last,
                                                                        pending.asked.frames.list().back());
    entry = key.speaker == packet.speaker() ? std::next(entry) : for_routes_.erase(entry);
  }
  if (update.is_retraction()) return;
  for (auto entry = for_seqnos_.lower_bound(first); on_link(for_seqnos_, entry);) {
    Pending& pending = entry->second;
    if (update.router_id != pending.router_id || !(update.seqno < pending.seqno)) {
      entry = for_seqnos_.erase(entry);
      continue;
    }
    if (entry->first.speaker != packet.speaker() && packet.time - pending.asked.first > 10s)
      pending.offered = update.seqno;
    ++entry;
  }
}

}  // namespace babelspec::diagnosis
