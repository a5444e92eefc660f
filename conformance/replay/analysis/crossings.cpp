#include "conformance/replay/analysis/crossings.hpp"

#include <algorithm>

#include "conformance/capture/link_map.hpp"

namespace babelspec::replay {
namespace {

bool was_seen_at(const diagnosis::Crossing& crossing, std::uint32_t vantage) {
  return std::ranges::find(crossing.seen_at, vantage) != crossing.seen_at.end();
}

}  // namespace

bool Crossings::add(const monitor::Packet& packet, std::uint32_t vantage) {
  if (packet.link >= vantages_.size()) vantages_.resize(packet.link + 1);
  vantages_[packet.link].insert(vantage);
  const std::uint64_t key = capture::fingerprint(packet.datagram) + packet.link;
  constexpr int max_tried = 64;
  auto entry = by_key_.lower_bound(key);
  for (int tried = 0; tried < max_tried && entry != by_key_.end() && entry->first == key; ++tried, ++entry) {
    diagnosis::Crossing& crossing = entry->second->crossing;
    if (was_seen_at(crossing, vantage) || packet.time - entry->second->time > longest_trip) continue;
    crossing.seen_at.push_back(vantage);
    return false;
  }
  const bool has_hello =
      std::ranges::find(packet.tlvs, babel::TlvType::hello, &babel::Tlv::type) != packet.tlvs.end();
  under_way_.push_back({{packet.speaker(),
                         packet.frame,
                         diagnosis::size_of(packet),
                         packet.multicast(),
                         has_hello,
                         vantage,
                         {vantage}},
                        key,
                        packet.time});
  by_key_.emplace(key, &under_way_.back());
  return true;
}

std::optional<diagnosis::Crossing> Crossings::take(babel::Instant now) {
  while (!under_way_.empty() &&
         (under_way_.front().time + longest_trip < now || under_way_.size() > max_under_way)) {
    UnderWay oldest = std::move(under_way_.front());
    by_key_.erase(by_key_.lower_bound(oldest.key));
    under_way_.pop_front();
    diagnosis::Crossing& crossing = oldest.crossing;
    if (!has_several_vantages(crossing.sender.link)) continue;
    for (const std::uint32_t vantage : vantages_[crossing.sender.link]) {
      if (!was_seen_at(crossing, vantage) && merger_.was_capturing(vantage, oldest.time))
        crossing.missed_at.push_back(vantage);
    }
    return std::move(crossing);
  }
  return std::nullopt;
}

}  // namespace babelspec::replay
