#include "conformance/replay/reenactment/hearsay.hpp"

namespace babelspec::replay {

void Hearsay::observe(const monitor::Packet& packet, std::optional<babel::Duration> rtt) {
  routes_.observe(packet);
  const babel::Address& own = *address_on(interfaces_, packet.link);
  if (packet.datagram.source == own) {
    for (const babel::Tlv& tlv : packet.tlvs) {
      const auto* ihu = tlv.accepted<babel::Ihu>();
      if (ihu == nullptr) continue;
      const auto neighbour =
          neighbours_.find({packet.link, ihu->address.value_or(packet.datagram.destination)});
      if (neighbour != neighbours_.end()) neighbour->second.rxcost = ihu->rxcost;
    }
    return;
  }
  if (neighbours_.size() == limit_ && !neighbours_.contains(packet.speaker())) return;
  Measures& measures = neighbours_[packet.speaker()];
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* ihu = tlv.accepted<babel::Ihu>(); ihu && ihu->address.value_or(own) == own) {
      measures.txcost = ihu->rxcost;
      measures.stamps |= ihu->echo.has_value();
    } else if (tlv.accepted<babel::Hello>()) {
      ++measures.hellos;
    }
  }
  if (!rtt) return;
  const bool first = measures.samples++ == 0;
  measures.rtt =
      first ? *rtt : *rtt + std::chrono::round<babel::Duration>(smoothing_ * (measures.rtt - *rtt));
  measures.first_share =
      first ? *rtt : std::chrono::round<babel::Duration>(smoothing_ * measures.first_share);
}

std::vector<Offerer> Hearsay::offerers(const babel::Update& update) const {
  std::vector<Offerer> found;
  for (const auto& [neighbour, measures] : neighbours_) {
    const diagnosis::Route* heard = routes_.find({*update.prefix, update.source_prefix, neighbour});
    if (heard != nullptr && heard->router_id == update.router_id &&
        heard->metric + measures.txcost <= update.metric)
      found.push_back({neighbour, heard->metric, heard->next_hop, measures});
  }
  return found;
}

const Measures* Hearsay::measures_of(const monitor::Speaker& neighbour) const {
  const auto found = neighbours_.find(neighbour);
  return found == neighbours_.end() ? nullptr : &found->second;
}

}  // namespace babelspec::replay
