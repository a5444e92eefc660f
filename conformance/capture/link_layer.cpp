#include <algorithm>

#include "conformance/capture/layers.hpp"

namespace babelspec::capture {
namespace {

constexpr std::uint8_t cooked_outgoing = 4;

MacAddress mac_at(babel::ByteView bytes, std::size_t offset) {
  MacAddress mac;
  std::memcpy(mac.data(), &bytes[offset], mac.size());
  return mac;
}

}  // namespace

bool is_supported(LinkType type) {
  // Every link type that is understood finds an empty frame too short.
  return parse_frame(type, {}).content == Content::cut;
}

ParsedFrame parse_frame(LinkType type, babel::ByteView frame, std::size_t part) {
  ParsedFrame parsed;
  parsed.content = Layers(parsed, part).link(type, frame);
  return parsed;
}

std::optional<babel::Datagram> parse_ethernet(babel::ByteView frame) {
  const ParsedFrame parsed = parse_frame(LinkType::ethernet, frame);
  if (parsed.content != Content::udp || parsed.missing != 0) return std::nullopt;
  return parsed.datagram;
}

Content Layers::link(LinkType type, babel::ByteView bytes) {
  switch (type) {
    case LinkType::ethernet: return ethernet(bytes);
    case LinkType::raw_ip:
    case LinkType::raw_ip_linux:
    case LinkType::raw_ip_openbsd:
    case LinkType::ipv4:
    case LinkType::ipv6: return ip(bytes);
    // These start with an address family, whose value and byte order differ from one BSD to the next.
    case LinkType::bsd_loopback:
    case LinkType::openbsd_loopback: return ip_after(4, bytes);
    case LinkType::openbsd_enc: return ip_after(12, bytes);
    case LinkType::ppp:
    case LinkType::ppp_hdlc: return ppp(bytes);
    case LinkType::cisco_hdlc:
      return bytes.size() < 4 ? Content::cut : ethertype(be16(bytes, 2), bytes.subspan(4));
    case LinkType::wifi: return wifi(bytes);
    case LinkType::wifi_radiotap: return radiotap(bytes);
    case LinkType::linux_cooked: return cooked(bytes);
    case LinkType::linux_cooked_v2: return cooked_v2(bytes);
  }
  return Content::other;
}

Content Layers::ethernet(babel::ByteView bytes) {
  if (bytes.size() < 14) return Content::cut;
  frame_.destination_mac = mac_at(bytes, 0);
  frame_.source_mac = mac_at(bytes, 6);
  return ethertype(be16(bytes, 12), bytes.subspan(14));
}

Content Layers::ethertype(std::uint16_t type, babel::ByteView bytes) {
  while (type == 0x8100 || type == 0x88a8 || type == 0x9100) {
    if (bytes.size() < 4) return Content::cut;
    add_vlan(be16(bytes, 0));
    type = be16(bytes, 2);
    bytes = bytes.subspan(4);
  }
  switch (type) {
    case ethertype_ipv4:
    case ethertype_ipv6: return ip(bytes);
    case 0x8864: return bytes.size() < 6 ? Content::cut : ppp(bytes.subspan(6));  // PPPoE
    case ethertype_mpls:
    case ethertype_mpls + 1: return mpls(bytes);
    case 0x4305: return batman(bytes);
    default: return stop_at(Obstacle::Kind::ethertype, type);
  }
}

void Layers::add_vlan(std::uint16_t tag) {
  auto& vlans = frame_.segment.vlans;
  // VLAN 0 only carries a priority.
  if (const std::uint16_t vlan = tag & 0xfff; vlan != 0) vlans[vlans[0] == 0 ? 0 : 1] = vlan;
}

Content Layers::ppp(babel::ByteView bytes) {
  if (bytes.size() < 4) return Content::cut;
  if (be16(bytes, 0) == 0xff03) bytes = bytes.subspan(2);
  if (bytes[0] == 0) bytes = bytes.subspan(1);  // The protocol's first octet may be compressed away.
  return bytes[0] == 0x21 || bytes[0] == 0x57 ? ip(bytes.subspan(1)) : Content::other;
}

Content Layers::cooked(babel::ByteView bytes) {
  if (bytes.size() < 16) return Content::cut;
  frame_.outgoing = be16(bytes, 0) == cooked_outgoing;
  if (be16(bytes, 4) == 6) frame_.source_mac = mac_at(bytes, 6);
  return ethertype(be16(bytes, 14), bytes.subspan(16));
}

Content Layers::cooked_v2(babel::ByteView bytes) {
  if (bytes.size() < 20) return Content::cut;
  frame_.segment.ifindex = babel::load<std::uint32_t>(bytes, 4);
  frame_.outgoing = bytes[10] == cooked_outgoing;
  if (bytes[11] == 6) frame_.source_mac = mac_at(bytes, 12);
  return ethertype(be16(bytes, 0), bytes.subspan(20));
}

}  // namespace babelspec::capture
