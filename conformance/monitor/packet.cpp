#include "conformance/monitor/packet.hpp"

namespace babelspec::monitor {
namespace {

std::size_t end_of_body(babel::ByteView payload) {
  return babel::packet_header_size + babel::load<std::uint16_t>(payload, 2);
}

}  // namespace

bool has_babel_header(babel::ByteView payload, std::size_t missing) {
  return payload.size() >= babel::packet_header_size && payload[0] == babel::packet_magic &&
         payload[1] == babel::packet_version && end_of_body(payload) <= payload.size() + missing;
}

bool is_meant_as_babel(const babel::Datagram& datagram, std::size_t missing, std::uint16_t port) {
  if (datagram.source_port != port && datagram.destination_port != port) return false;
  const babel::Address& to = datagram.destination;
  return has_babel_header(datagram.payload, missing) ||
         (datagram.source_port == datagram.destination_port &&
          (to.is_link_local() || to == babel::multicast_group(to.family)));
}

void Packet::read(const Sighting& sighting) {
  static_cast<Sighting&>(*this) = sighting;
  const babel::ByteView payload = datagram.payload;
  const std::size_t sent = payload.size() + missing;
  babel::Decoder decoder(payload, datagram.source, babel::all_extensions);
  defect = decoder.defect();
  if ((defect == babel::HeaderDefect::too_short && sent >= babel::packet_header_size) ||
      (defect == babel::HeaderDefect::body_overruns && sent >= end_of_body(payload))) {
    defect = babel::HeaderDefect::none;
  }
  tlvs.clear();
  if (defect != babel::HeaderDefect::none) return;
  while (const babel::Tlv* tlv = decoder.next()) {
    const bool cut = missing != 0 && tlv->ignored == babel::Ignored::overruns_packet &&
                     (tlv->in_trailer || !has_whole_body());
    if (!cut) tlvs.push_back(*tlv);
  }
}

bool Packet::has_whole_body() const {
  const babel::ByteView payload = datagram.payload;
  return payload.size() >= babel::packet_header_size && payload.size() >= end_of_body(payload);
}

std::optional<babel::Timestamp> Packet::transmit_timestamp() const {
  std::optional<babel::Timestamp> timestamp;
  for (const babel::Tlv& tlv : tlvs) {
    if (const auto* hello = tlv.accepted<babel::Hello>(); hello && hello->timestamp)
      timestamp = hello->timestamp;
  }
  return timestamp;
}

}  // namespace babelspec::monitor
