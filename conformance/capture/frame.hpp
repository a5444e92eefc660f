#pragma once

// Finds the UDP datagram in a link-layer frame. Checksums are not verified: with offload, a capture
// holds wrong ones for every packet that its own host sent.

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "reference/wire/datagram.hpp"

namespace babelspec::capture {

using MacAddress = std::array<std::uint8_t, 6>;

// The LINKTYPE_ numbers of pcap and pcapng files.
enum class LinkType : std::uint16_t {
  bsd_loopback = 0,
  ethernet = 1,
  ppp = 9,
  raw_ip_linux = 12,  // This and the next are DLT_RAW, which some programs write instead of 101.
  raw_ip_openbsd = 14,
  ppp_hdlc = 50,
  raw_ip = 101,
  cisco_hdlc = 104,
  wifi = 105,
  openbsd_loopback = 108,
  openbsd_enc = 109,
  linux_cooked = 113,
  wifi_radiotap = 127,
  ipv4 = 228,
  ipv6 = 229,
  linux_cooked_v2 = 276,
};

bool is_supported(LinkType type);

enum class Tunnel : std::uint8_t { none, ip, gre, vxlan, geneve, mpls, batman, tzsp, erspan };

// What a frame's own headers say about the link that it travelled on.
struct Segment {
  std::uint32_t ifindex = 0;             // From `tcpdump -i any`.
  std::array<std::uint16_t, 2> vlans{};  // Outermost first; 0 for none.
  Tunnel tunnel = Tunnel::none;          // The innermost one.
  std::uint32_t tunnel_id = 0;
  std::array<babel::Address, 2> endpoints{};  // A tunnel's, in ascending order, or a mirror's source.

  friend bool operator==(const Segment& a, const Segment& b) {
    return a.ifindex == b.ifindex && a.vlans[0] == b.vlans[0] && a.vlans[1] == b.vlans[1] &&
           a.tunnel == b.tunnel &&
           (a.tunnel == Tunnel::none || (a.tunnel_id == b.tunnel_id && a.endpoints == b.endpoints));
  }
  friend auto operator<=>(const Segment&, const Segment&) = default;
};

// Such as "ifindex 3 vlan 10"; empty if there is nothing to say.
std::string to_string(const Segment& segment);

// A piece of an IP packet that may hold UDP.
struct Fragment {
  std::uint32_t id = 0;
  std::uint32_t offset = 0;
  bool more = false;
  std::uint8_t next_header = 0;
  babel::ByteView bytes;
};

enum class Content : std::uint8_t {
  other,     // Not UDP, or not well formed.
  udp,       // `datagram` is set.
  fragment,  // `fragment` is set, and so are the addresses and hop limit of `datagram`.
  cut,       // The frame ends before its headers say what it holds.
  damaged,   // The radio or the mirror that caught it says so.
};

// The header at which parsing stopped, in a frame whose content is Content::other.
struct Obstacle {
  enum class Kind : std::uint8_t { none, ethertype, ip_protocol, udp_port, encrypted_wifi, wireguard };

  Kind kind = Kind::none;
  std::uint16_t number = 0;

  friend auto operator<=>(const Obstacle&, const Obstacle&) = default;
};

// Such as "L2TP (IP protocol 115)".
std::string to_string(const Obstacle& obstacle);

// Its views point into the frame.
struct ParsedFrame {
  Content content = Content::other;
  Segment segment;
  MacAddress source_mac{};  // Zero where the link type has none.
  MacAddress destination_mac{};
  babel::Datagram datagram;
  std::size_t missing = 0;  // Octets of the payload or fragment that the frame lacks.
  Fragment fragment;
  Obstacle obstacle;
  bool outgoing = false;   // The capturing host sent it. Only `tcpdump -i any` tells.
  bool overheard = false;  // On a radio, a flooding mesh or a mirror, where one packet often passes twice.
  bool more_parts = false;
};

// An 802.11 aggregate holds several packets: while `more_parts` is set, ask for the next `part`.
ParsedFrame parse_frame(LinkType type, babel::ByteView frame, std::size_t part = 0);

// The datagram of an Ethernet frame that holds a whole one. For fragments, see Reassembler.
std::optional<babel::Datagram> parse_ethernet(babel::ByteView frame);

}  // namespace babelspec::capture
