#include "conformance/replay/reenactment/tape.hpp"

#include "support/error.hpp"

namespace babelspec::replay {
namespace {

// Of the Timestamp that the decoder used, which is the last one that is long enough.
std::size_t origin_offset(const monitor::Packet& packet, const monitor::Reading& reading) {
  const auto ihu = std::ranges::find(packet.tlvs, reading.offset, &babel::Tlv::offset);
  std::size_t offset = 0;
  babel::SubTlvReader reader(ihu->sub_tlvs);
  while (const auto sub_tlv = reader.next()) {
    if (sub_tlv->type == babel::SubTlvType::timestamp && sub_tlv->body.size() >= babel::ihu_timestamp_size) {
      offset = sub_tlv->body.data() - packet.datagram.payload.data();
    }
  }
  return offset;
}

}  // namespace

void Tape::observe(const Analysis& analysis, const monitor::Packet& packet) {
  if (address_on(found_, packet.link) == nullptr) {
    if (const auto place = place_in(places_, analysis, packet)) found_.insert(*place);
  }
  if (packet.missing != 0) return;
  const babel::ByteView payload = packet.datagram.payload;
  // What is kept about a packet's IHUs takes a few times their own size.
  bytes_ += sizeof(TapedPacket) + 4 * payload.size();
  if (bytes_ > max_bytes) {
    throw Error("--to holds {} MiB, which are full at frame {}; cut the capture with editcap",
                max_bytes >> 20, packet.frame);
  }
  TapedPacket& taped = packets_.emplace_back(TapedPacket{packet,
                                                         {payload.begin(), payload.end()},
                                                         packet.transmit_timestamp(),
                                                         Credentials::of(analysis, packet)});
  taped.sighting.datagram.payload = {};
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* ihu = tlv.accepted<babel::Ihu>(); ihu && (ihu->address || !packet.multicast())) {
      ++ihus_for_[{packet.link, ihu->address.value_or(packet.datagram.destination)}];
    }
  }
  for (const monitor::Reading& reading : analysis.readings()) {
    const bool sensible = reading.nonsense == monitor::Nonsense::none;
    taped.echoes.push_back(
        {origin_offset(packet, reading), reading.to, sensible ? reading.hold : std::nullopt, reading.rtt});
    if (reading.rtt) first_rtts_.try_emplace(Pair::of(packet, reading), *reading.rtt);
  }
}

std::set<monitor::Speaker> Tape::interfaces(const Analysis& analysis) const {
  require_found(places_, found_, analysis);
  if (!places_.empty()) return found_;
  std::set<monitor::Speaker> chosen;
  std::uint64_t most = 0;
  for (const auto& [speaker, count] : ihus_for_) {
    if (count <= most || !can_speak(speaker.address)) continue;
    chosen = {speaker};
    most = count;
  }
  return chosen;
}

std::optional<babel::Duration> Tape::first_rtt(const Pair& pair) const {
  const auto found = first_rtts_.find(pair);
  return found == first_rtts_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace babelspec::replay
