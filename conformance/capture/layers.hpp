#pragma once

// The steps of parse_frame(), which call each other through tunnels. Private to this library.

#include "conformance/capture/frame.hpp"

namespace babelspec::capture {

inline constexpr std::uint16_t ethertype_ipv4 = 0x0800;
inline constexpr std::uint16_t ethertype_ipv6 = 0x86dd;
inline constexpr std::uint16_t ethertype_bridged = 0x6558;
inline constexpr std::uint16_t ethertype_mpls = 0x8847;
inline constexpr std::uint8_t protocol_udp = 17;
inline constexpr std::size_t udp_header_size = 8;

// Each step fills in what its header says and returns what the rest of the frame holds.
class Layers {
 public:
  explicit Layers(ParsedFrame& frame, std::size_t part = 0) : frame_(frame), part_(part) {}

  Content link(LinkType type, babel::ByteView bytes);
  // `bytes` follows an IP header and lacks `missing` of the octets that the header announced.
  Content transport(std::uint8_t protocol, babel::ByteView bytes, std::size_t missing);

 private:
  Content ethernet(babel::ByteView bytes);
  Content ethertype(std::uint16_t type, babel::ByteView bytes);
  Content ppp(babel::ByteView bytes);
  Content cooked(babel::ByteView bytes);
  Content cooked_v2(babel::ByteView bytes);
  void add_vlan(std::uint16_t tag);

  Content radiotap(babel::ByteView bytes);
  Content wifi(babel::ByteView bytes);
  Content aggregate(babel::ByteView bytes);

  Content ip(babel::ByteView bytes);
  Content ip_after(std::size_t header_size, babel::ByteView bytes);
  Content ipv4(babel::ByteView bytes);
  Content ipv6(babel::ByteView bytes);
  Content udp(babel::ByteView bytes, std::size_t missing);

  std::optional<Content> udp_tunnel(std::uint16_t port, babel::ByteView payload);
  Content gre(babel::ByteView bytes);
  Content erspan(std::size_t header, babel::ByteView bytes);
  Content tzsp(babel::ByteView bytes);
  Content mpls(babel::ByteView bytes);
  Content batman(babel::ByteView bytes);
  bool enter(Tunnel kind, std::uint32_t id);
  Content tunnel(Tunnel kind, std::uint32_t id, std::uint16_t type, babel::ByteView bytes);

  Content stop_at(Obstacle::Kind kind, std::uint16_t number = 0) {
    frame_.obstacle = {kind, number};
    return Content::other;
  }

  ParsedFrame& frame_;
  std::size_t part_;
  int tunnels_ = 0;
};

inline std::uint16_t be16(babel::ByteView bytes, std::size_t offset) {
  return babel::load<std::uint16_t>(bytes, offset);
}

}  // namespace babelspec::capture
