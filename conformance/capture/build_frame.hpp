#pragma once

#include <vector>

#include "conformance/capture/frame.hpp"

namespace babelspec::capture {

// Where frames for an IP multicast group go (RFC 1112 section 6.4, RFC 2464 section 7).
MacAddress multicast_mac(const babel::Address& group);

// An Ethernet frame with right checksums, whatever its size. Both addresses are of one family, and the
// payload fits an IP packet.
babel::Bytes build_frame(const MacAddress& source, const MacAddress& destination,
                         const babel::Datagram& datagram);

// The same as one frame if it fits `mtu`, and otherwise as fragments that share `id`.
std::vector<babel::Bytes> build_frames(const MacAddress& source, const MacAddress& destination,
                                       const babel::Datagram& datagram, std::size_t mtu, std::uint16_t id);

// The checksum of a UDP or ICMPv6 message whose own checksum field is zero.
std::uint16_t transport_checksum(const babel::Address& source, const babel::Address& destination,
                                 std::uint8_t protocol, babel::ByteView message);

}  // namespace babelspec::capture
