#pragma once

// How Babel packets travel (RFC 8966 sections 4 and 5).

#include <algorithm>
#include <cstdint>

#include "reference/wire/address.hpp"

namespace babel {

inline constexpr std::uint16_t babel_port = 6696;

// ff02::1:6 or 224.0.0.111.
constexpr Address multicast_group(Family family) {
  if (family == Family::ipv4) return {{224, 0, 0, 111}, family};
  return {{0xff, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 6}, family};
}

// The largest Babel packet that may be sent on, and has to be accepted from, a link of this MTU.
constexpr std::size_t max_packet_size(Family family, std::size_t mtu) {
  const std::size_t headers = family == Family::ipv4 ? 28 : 48;
  return std::clamp<std::size_t>(mtu, 512 + headers, 0xffff) - headers;
}

// A UDP datagram. It does not own its payload.
struct Datagram {
  Address source;
  Address destination;
  std::uint16_t source_port = babel_port;
  std::uint16_t destination_port = babel_port;
  std::uint8_t hop_limit = 1;
  ByteView payload;
};

}  // namespace babel
