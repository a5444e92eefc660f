// Tunnels, overlays and mirrors.

#include <algorithm>

#include "conformance/capture/layers.hpp"

namespace babelspec::capture {
namespace {

constexpr int max_nested_tunnels = 4;

bool is_vlan_tag(std::uint16_t type) { return type == 0x8100 || type == 0x88a8; }

// MPLS does not say what it carries, and a MAC address may start as an IP header does.
bool is_ip_packet(babel::ByteView bytes) {
  if (bytes.size() < 14) return true;
  const std::uint16_t type = be16(bytes, 12);
  const bool could_be_ethernet = type == ethertype_ipv4 || type == ethertype_ipv6 || is_vlan_tag(type);
  if (bytes[0] >> 4 == 6) return !could_be_ethernet || be16(bytes, 4) + 40U == bytes.size();
  return bytes[0] >> 4 == 4 && (!could_be_ethernet || be16(bytes, 2) == bytes.size());
}

// The header before the Ethernet frame, in the packets that carry a whole one.
std::size_t batman_header_size(babel::ByteView bytes) {
  switch (be16(bytes, 0)) {  // The type and the version.
    case 0x010f:
    case 0x040e: return 14;  // Broadcast.
    case 0x400f:
    case 0x030e: return 10;  // Unicast.
    case 0x420f:
    case 0x090e: return 18;                   // Unicast with four addresses.
    case 0x050f: return 6U + be16(bytes, 4);  // Multicast.
    default: return 0;
  }
}

}  // namespace

bool Layers::enter(Tunnel kind, std::uint32_t id) {
  if (++tunnels_ > max_nested_tunnels) return false;
  Segment& segment = frame_.segment;
  segment.tunnel = kind;
  segment.tunnel_id = id;
  if (kind == Tunnel::ip || kind == Tunnel::gre) {
    const auto [low, high] = std::minmax(frame_.datagram.source, frame_.datagram.destination);
    segment.endpoints = {low, high};
  }
  const bool mirror = kind == Tunnel::tzsp || kind == Tunnel::erspan;
  if (mirror) segment.endpoints = {frame_.datagram.source, {}};
  frame_.overheard |= mirror || kind == Tunnel::batman;
  frame_.source_mac = frame_.destination_mac = {};
  return true;
}

Content Layers::tunnel(Tunnel kind, std::uint32_t id, std::uint16_t type, babel::ByteView bytes) {
  if (!enter(kind, id)) return Content::other;
  return type == ethertype_bridged ? ethernet(bytes) : ethertype(type, bytes);
}

std::optional<Content> Layers::udp_tunnel(std::uint16_t port, babel::ByteView payload) {
  if (payload.size() < 8) return std::nullopt;
  const std::uint32_t network = babel::load<std::uint32_t>(payload, 4) >> 8;
  if (port == 4789 || port == 8472) {  // The second is Linux's default.
    return tunnel(Tunnel::vxlan, network, ethertype_bridged, payload.subspan(8));
  }
  if (const std::size_t header = 8 + 4U * payload[0]; port == 6081 && payload.size() >= header) {
    return tunnel(Tunnel::geneve, network, be16(payload, 2), payload.subspan(header));
  }
  if (port == 6635) return mpls(payload);
  if (port == 37008 && payload[0] == 1) return tzsp(payload);
  return std::nullopt;
}

Content Layers::gre(babel::ByteView bytes) {
  if (bytes.size() < 4) return Content::cut;
  // Source routing, or another version.
  if ((be16(bytes, 0) & 0x4007) != 0) return stop_at(Obstacle::Kind::ip_protocol, 47);
  const auto field = [&](unsigned flag) -> std::size_t { return (bytes[0] & flag) != 0 ? 4 : 0; };
  const std::size_t key_offset = 4 + field(0x80);
  const std::size_t header = key_offset + field(0x20) + field(0x10);
  if (bytes.size() < header) return Content::cut;
  const std::uint16_t type = be16(bytes, 2);
  // ERSPAN of type I has neither a sequence number nor a header.
  if (type == 0x88be) return erspan(field(0x10) != 0 ? 8 : 0, bytes.subspan(header));
  if (type == 0x22eb) return erspan(12, bytes.subspan(header));
  const std::uint32_t key = field(0x20) != 0 ? babel::load<std::uint32_t>(bytes, key_offset) : 0;
  return tunnel(Tunnel::gre, key, type, bytes.subspan(header));
}

Content Layers::erspan(std::size_t header, babel::ByteView bytes) {
  if (header == 0) return tunnel(Tunnel::erspan, 0, ethertype_bridged, bytes);
  if (bytes.size() < header) return Content::cut;
  bool bare_ip = false;
  if (header == 12) {  // Type III.
    if ((bytes[2] & 0x18) == 0x18) return Content::damaged;
    bare_ip = (bytes[10] >> 2 & 0x1f) == 2;
    if ((bytes[11] & 1) != 0) header += 8;
  }
  if (bytes.size() < header + 14) return Content::cut;
  const babel::ByteView inner = bytes.subspan(header);
  if (bare_ip || !is_vlan_tag(be16(inner, 12))) add_vlan(be16(bytes, 0));  // The switch took the tag off.
  return tunnel(Tunnel::erspan, be16(bytes, 2) & 0x3ff, bare_ip ? ethertype_ipv6 : ethertype_bridged, inner);
}

Content Layers::tzsp(babel::ByteView bytes) {
  constexpr std::uint8_t padding_tag = 0;
  constexpr std::uint8_t end_tag = 1;
  constexpr std::uint8_t fcs_error_tag = 17;
  const std::uint16_t medium = be16(bytes, 2);
  const bool is_wifi = medium == 18;
  if (bytes[1] > 1 || (medium != 1 && !is_wifi)) return stop_at(Obstacle::Kind::udp_port, 37008);
  std::size_t offset = 4;
  while (offset + 2 < bytes.size() && bytes[offset] != end_tag) {
    if (bytes[offset] == fcs_error_tag && bytes[offset + 2] != 0) return Content::damaged;
    offset += bytes[offset] == padding_tag ? 1 : 2 + bytes[offset + 1];
  }
  if (offset + 2 >= bytes.size()) return Content::cut;
  if (!enter(Tunnel::tzsp, 0)) return Content::other;
  return is_wifi ? wifi(bytes.subspan(offset + 1)) : ethernet(bytes.subspan(offset + 1));
}

// Each direction has labels of its own, so they cannot tell links apart.
Content Layers::mpls(babel::ByteView bytes) {
  for (bool bottom = false; !bottom; bytes = bytes.subspan(4)) {
    if (bytes.size() < 4) return Content::cut;
    bottom = (bytes[2] & 1) != 0;
  }
  if (bytes.size() < 18) return Content::cut;
  if (is_ip_packet(bytes)) return tunnel(Tunnel::mpls, 0, ethertype_ipv6, bytes);
  // An Ethernet pseudowire, with or without a control word.
  for (const std::size_t start : {0, 4}) {
    const std::uint16_t type = be16(bytes, start + 12);
    const bool known = type == ethertype_ipv4 || type == ethertype_ipv6 || is_vlan_tag(type);
    if (known && (start == 0 || bytes[0] >> 4 == 0))
      return tunnel(Tunnel::mpls, 0, ethertype_bridged, bytes.subspan(start));
  }
  return stop_at(Obstacle::Kind::ethertype, ethertype_mpls);
}

Content Layers::batman(babel::ByteView bytes) {
  if (bytes.size() < 6) return Content::cut;
  const std::size_t header = batman_header_size(bytes);
  if (header == 0) return stop_at(Obstacle::Kind::ethertype, 0x4305);
  if (bytes.size() < header) return Content::cut;
  return tunnel(Tunnel::batman, 0, ethertype_bridged, bytes.subspan(header));
}

}  // namespace babelspec::capture
