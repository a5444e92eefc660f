#pragma once

// The MACs of one packet (RFC 8967 sections 4.1 to 4.3). Nothing here has state.

#include <span>

#include "reference/mac/key.hpp"
#include "reference/wire/datagram.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

inline constexpr std::size_t max_index_size = 32;   // Section 6.2
inline constexpr std::size_t max_nonce_size = 192;  // Section 6.3

Bytes pseudo_header(const Datagram& datagram);
// Of the pseudo-header, the packet's header and its body. The payload's header has no defect.
Bytes compute_mac(const MacKey& key, const Datagram& datagram);

// The payload, whose header has no defect, with a PC TLV after its body and a MAC for each key as its
// trailer.
Bytes sign(const Datagram& datagram, const PacketCounter& counter, std::span<const MacKey> keys);
// The octets that sign() adds.
std::size_t signing_overhead(std::size_t index_size, std::span<const MacKey> keys);

struct MacTest {
  bool has_mac = false;         // In the trailer.
  const MacKey* key = nullptr;  // The first that signed the packet, if any did.
};
// Takes any payload. Computes one MAC for each key at most, and compares in constant time.
MacTest test_mac(const Datagram& datagram, std::span<const MacKey> keys);

}  // namespace babel
