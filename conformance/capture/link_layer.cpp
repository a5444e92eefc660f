#include <algorithm>

#include "conformance/capture/layers.hpp"
#include "support/format.hpp"

namespace babelspec::capture {
namespace {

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

ParsedFrame parse_frame(LinkType type, babel::ByteView frame) {
  ParsedFrame parsed;
  parsed.content = Layers(parsed).link(type, frame);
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
    auto& vlans = frame_.segment.vlans;
    // VLAN 0 only carries a priority.
    if (const std::uint16_t vlan = be16(bytes, 0) & 0xfff; vlan != 0) vlans[vlans[0] == 0 ? 0 : 1] = vlan;
    type = be16(bytes, 2);
    bytes = bytes.subspan(4);
  }
  switch (type) {
    case ethertype_ipv4:
    case ethertype_ipv6: return ip(bytes);
    case 0x8864: return bytes.size() < 6 ? Content::cut : ppp(bytes.subspan(6));  // PPPoE
    default: return Content::other;
  }
}

Content Layers::ppp(babel::ByteView bytes) {
  if (bytes.size() < 4) return Content::cut;
  if (be16(bytes, 0) == 0xff03) bytes = bytes.subspan(2);
  if (bytes[0] == 0) bytes = bytes.subspan(1);  // The protocol's first octet may be compressed away.
  return bytes[0] == 0x21 || bytes[0] == 0x57 ? ip(bytes.subspan(1)) : Content::other;
}

// An unencrypted 802.11 data frame.
Content Layers::wifi(babel::ByteView bytes) {
  if (bytes.size() < 2) return Content::cut;
  if ((bytes[0] & 0x4f) != 0x08 || (bytes[1] & 0x40) != 0) return Content::other;
  std::size_t header = (bytes[1] & 3) == 3 ? 30 : 24;
  if ((bytes[0] & 0x80) != 0) header += (bytes[1] & 0x80) != 0 ? 6 : 2;  // QoS and HT control
  // Before the LLC header may come two octets of a driver's padding, or 802.11s mesh control.
  for (const std::size_t gap : {0, 2, 6, 12, 18}) {
    const std::size_t llc = header + gap;
    if (bytes.size() < llc + 8) return Content::cut;
    if (babel::load<std::uint32_t>(bytes, llc) == 0xaaaa0300) {
      return ethertype(be16(bytes, llc + 6), bytes.subspan(llc + 8));
    }
  }
  return Content::other;
}

Content Layers::radiotap(babel::ByteView bytes) {
  if (bytes.size() < 4) return Content::cut;
  const std::size_t header = bytes[2] | bytes[3] << 8;
  return bytes.size() < header ? Content::cut : wifi(bytes.subspan(header));
}

Content Layers::cooked(babel::ByteView bytes) {
  if (bytes.size() < 16) return Content::cut;
  if (be16(bytes, 4) == 6) frame_.source_mac = mac_at(bytes, 6);
  return ethertype(be16(bytes, 14), bytes.subspan(16));
}

Content Layers::cooked_v2(babel::ByteView bytes) {
  if (bytes.size() < 20) return Content::cut;
  frame_.segment.ifindex = babel::load<std::uint32_t>(bytes, 4);
  if (bytes[11] == 6) frame_.source_mac = mac_at(bytes, 12);
  return ethertype(be16(bytes, 0), bytes.subspan(20));
}

std::string to_string(const Segment& segment) {
  std::string text;
  if (segment.ifindex != 0) text += fmt::format(" ifindex {}", segment.ifindex);
  for (const std::uint16_t vlan : segment.vlans) {
    if (vlan != 0) text += fmt::format(" vlan {}", vlan);
  }
  const auto& [low, high] = segment.endpoints;
  switch (segment.tunnel) {
    case Tunnel::none: break;
    case Tunnel::ip: text += fmt::format(" tunnel {} to {}", low, high); break;
    case Tunnel::gre:
      text += fmt::format(" gre {} to {}", low, high);
      if (segment.tunnel_id != 0) text += fmt::format(" key {}", segment.tunnel_id);
      break;
    case Tunnel::vxlan: text += fmt::format(" vxlan {}", segment.tunnel_id); break;
    case Tunnel::geneve: text += fmt::format(" geneve {}", segment.tunnel_id); break;
  }
  return text.empty() ? text : text.substr(1);
}

}  // namespace babelspec::capture
