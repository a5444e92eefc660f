#include <algorithm>

#include "conformance/capture/layers.hpp"
#include "reference/wire/tlv.hpp"

namespace babelspec::capture {
namespace {

template <babel::Family family>
void read_ip_address(babel::Address& address, babel::ByteView bytes, std::size_t offset) {
  address = {.family = family};
  std::memcpy(address.octets.data(), &bytes[offset], babel::address_size(family));
}

}  // namespace

Content Layers::ip(babel::ByteView bytes) {
  if (bytes.empty()) return Content::cut;
  if (bytes[0] >> 4 == 6) return ipv6(bytes);
  return bytes[0] >> 4 == 4 ? ipv4(bytes) : Content::other;
}

Content Layers::ip_after(std::size_t header_size, babel::ByteView bytes) {
  return bytes.size() < header_size ? Content::cut : ip(bytes.subspan(header_size));
}

Content Layers::ipv4(babel::ByteView bytes) {
  const std::size_t header = std::size_t{4} * (bytes[0] & 0xf);
  if (header < 20) return Content::other;
  if (bytes.size() < header) return Content::cut;
  const std::size_t length = be16(bytes, 2);
  if (length < header) return Content::other;
  read_ip_address<babel::Family::ipv4>(frame_.datagram.source, bytes, 12);
  read_ip_address<babel::Family::ipv4>(frame_.datagram.destination, bytes, 16);
  frame_.datagram.hop_limit = bytes[8];

  const std::size_t present = std::min(length, bytes.size());
  const babel::ByteView rest = bytes.first(present).subspan(header);
  const std::uint16_t position = be16(bytes, 6);
  if ((position & 0x3fff) == 0) return transport(bytes[9], rest, length - present);
  if (bytes[9] != protocol_udp) return stop_at(Obstacle::Kind::ip_protocol, bytes[9]);
  frame_.fragment = {be16(bytes, 4), 8U * (position & 0x1fff), (position & 0x2000) != 0, bytes[9], rest};
  frame_.missing = length - present;
  return Content::fragment;
}

Content Layers::ipv6(babel::ByteView bytes) {
  if (bytes.size() < 40) return Content::cut;
  read_ip_address<babel::Family::ipv6>(frame_.datagram.source, bytes, 8);
  read_ip_address<babel::Family::ipv6>(frame_.datagram.destination, bytes, 24);
  frame_.datagram.hop_limit = bytes[7];
  const std::size_t length = be16(bytes, 4);
  const std::size_t present = std::min(length, bytes.size() - 40);
  return transport(bytes[6], bytes.subspan(40, present), length - present);
}

Content Layers::transport(std::uint8_t protocol, babel::ByteView bytes, std::size_t missing) {
  const Content too_short = missing != 0 ? Content::cut : Content::other;
  while (protocol != protocol_udp) {
    if (protocol == 4 || protocol == 41) return tunnel(Tunnel::ip, 0, ethertype_ipv6, bytes);
    if (protocol == 47) return gre(bytes);
    if (protocol == 137) return mpls(bytes);
    constexpr std::uint8_t fragment = 44;
    constexpr std::uint8_t authentication = 51;
    const bool options_or_routing = protocol == 0 || protocol == 43 || protocol == 60;
    if (!options_or_routing && protocol != fragment && protocol != authentication)
      return stop_at(Obstacle::Kind::ip_protocol, protocol);
    if (bytes.size() < 8) return too_short;

    std::size_t size = protocol == authentication ? 4U * (bytes[1] + 2U) : 8U * (bytes[1] + 1U);
    if (protocol == fragment) {
      size = 8;
      if (const std::uint16_t position = be16(bytes, 2); (position & 0xfff9) != 0) {
        frame_.fragment = {babel::load<std::uint32_t>(bytes, 4), position & 0xfff8U, (position & 1) != 0,
                           bytes[0], bytes.subspan(size)};
        frame_.missing = missing;
        return Content::fragment;
      }
    }
    if (bytes.size() < size) return too_short;
    protocol = bytes[0];
    bytes = bytes.subspan(size);
  }
  return bytes.size() < udp_header_size ? too_short : udp(bytes, missing);
}

Content Layers::udp(babel::ByteView bytes, std::size_t missing) {
  const std::size_t length = be16(bytes, 4);
  if (length < udp_header_size || length > bytes.size() + missing) return Content::other;
  const std::size_t present = std::min(length, bytes.size());
  const babel::ByteView payload = bytes.first(present).subspan(udp_header_size);
  const std::uint16_t port = be16(bytes, 2);

  if (!payload.empty() && payload[0] != babel::packet_magic) {
    if (const auto inner = udp_tunnel(port, payload)) return *inner;
  }
  frame_.datagram.source_port = be16(bytes, 0);
  frame_.datagram.destination_port = port;
  frame_.datagram.payload = payload;
  frame_.missing = length - present;
  return Content::udp;
}

}  // namespace babelspec::capture
