#pragma once

#include <endian.h>

#include <bit>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "reference/wire/datagram.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::monitor {

// Any number that keeps links apart: link-local addresses repeat from one link to the next.
using LinkId = std::uint32_t;

// The order of Address itself, without the call of memcmp() that would take a tenth of replay's time.
inline std::strong_ordering compare(const babel::Address& a, const babel::Address& b) {
  using Halves = std::array<std::uint64_t, 2>;
  const auto x = std::bit_cast<Halves>(a.octets);
  const auto y = std::bit_cast<Halves>(b.octets);
  if (x[0] == y[0] && x[1] == y[1]) return a.family <=> b.family;
  const std::size_t half = x[0] == y[0] ? 1 : 0;
  return be64toh(x[half]) <=> be64toh(y[half]);
}

// One interface of a router, which is all that the wire shows (RFC 8966 section 3.2.4).
struct Speaker {
  LinkId link = 0;
  babel::Address address;

  friend bool operator==(const Speaker&, const Speaker&) = default;
  friend std::strong_ordering operator<=>(const Speaker& a, const Speaker& b) {
    return a.link != b.link ? a.link <=> b.link : compare(a.address, b.address);
  }
};

// A datagram, and where and when it was seen.
struct Sighting {
  std::uint64_t frame = 0;  // From 1.
  babel::Instant time;
  LinkId link = 0;
  babel::Datagram datagram;
  std::size_t missing = 0;  // Octets at the end of the payload that the capture did not keep.

  Speaker speaker() const { return {link, datagram.source}; }
  bool multicast() const { return datagram.destination.is_multicast(); }
};

bool has_babel_header(babel::ByteView payload, std::size_t missing);

// Whether a datagram in a capture is to be judged as Babel. Any program may happen to use the port, so that
// alone is not enough to accuse anyone.
bool is_meant_as_babel(const babel::Datagram& datagram, std::size_t missing, std::uint16_t port);

// A sighting, decoded once for all who read it. Reusing one Packet saves allocations.
struct Packet : Sighting {
  babel::HeaderDefect defect = babel::HeaderDefect::none;  // The sender's, never the capture's.
  std::vector<babel::Tlv> tlvs;                            // Without one that the capture cut in two.

  void read(const Sighting& sighting);

  // Whether the capture kept the whole body.
  bool has_whole_body() const;
  // The timestamp of the last Hello that has one.
  std::optional<babel::Timestamp> transmit_timestamp() const;
};

}  // namespace babelspec::monitor

template <>
struct std::hash<babelspec::monitor::Speaker> {
  std::size_t operator()(const babelspec::monitor::Speaker& speaker) const noexcept {
    return std::hash<babel::Address>{}(speaker.address) + std::size_t{speaker.link} * 0x9e3779b9;
  }
};
