#include "conformance/capture/frame.hpp"
#include "support/format.hpp"

namespace babelspec::capture {
namespace {

using Kind = Obstacle::Kind;

constexpr std::pair<Obstacle, std::string_view> known_obstacles[] = {
    {{Kind::ethertype, 0x0806}, "ARP"},
    {{Kind::ethertype, 0x4305}, "batman-adv's own, fragmented or coded packets"},
    {{Kind::ethertype, 0x8847}, "MPLS with an unknown payload"},
    {{Kind::ethertype, 0x88e5}, "MACsec, which is encrypted"},
    {{Kind::ethertype, 0x88e7}, "802.1ah"},
    {{Kind::ip_protocol, 1}, "ICMP"},
    {{Kind::ip_protocol, 6}, "TCP"},
    {{Kind::ip_protocol, 47}, "a variant of GRE"},
    {{Kind::ip_protocol, 50}, "ESP, which is encrypted"},
    {{Kind::ip_protocol, 58}, "ICMPv6"},
    {{Kind::ip_protocol, 97}, "EtherIP"},
    {{Kind::ip_protocol, 115}, "L2TP"},
    {{Kind::udp_port, 655}, "tinc"},
    {{Kind::udp_port, 1194}, "OpenVPN"},
    {{Kind::udp_port, 1701}, "L2TP"},
    {{Kind::udp_port, 2152}, "GTP"},
    {{Kind::udp_port, 4500}, "ESP, which is encrypted"},
    {{Kind::udp_port, 5247}, "CAPWAP"},
    {{Kind::udp_port, 9993}, "ZeroTier"},
};

std::string numbered(const Obstacle& obstacle) {
  switch (obstacle.kind) {
    case Kind::none: break;
    case Kind::ethertype: return fmt::format("EtherType 0x{:04x}", obstacle.number);
    case Kind::ip_protocol: return fmt::format("IP protocol {}", obstacle.number);
    case Kind::udp_port: return fmt::format("UDP port {}", obstacle.number);
    case Kind::encrypted_wifi: return "encrypted 802.11 (capture on a station's own interface)";
    case Kind::wireguard: return "WireGuard, which is encrypted (capture on the tunnel's own interface)";
  }
  return "no IP packet";
}

}  // namespace

std::string to_string(const Obstacle& obstacle) {
  for (const auto& [known, name] : known_obstacles) {
    if (known == obstacle) return fmt::format("{} ({})", name, numbered(obstacle));
  }
  return numbered(obstacle);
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
    case Tunnel::mpls: text += " mpls"; break;
    case Tunnel::batman: text += " batman-adv"; break;
    case Tunnel::tzsp: text += fmt::format(" tzsp from {}", low); break;
    case Tunnel::erspan: text += fmt::format(" erspan {} from {}", segment.tunnel_id, low); break;
  }
  return text.empty() ? text : text.substr(1);
}

}  // namespace babelspec::capture
