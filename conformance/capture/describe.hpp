#pragma once

// One-line descriptions for messages and timelines. They hold no text from the packet, only numbers.

#include <string>

#include "reference/wire/datagram.hpp"
#include "reference/wire/tlv.hpp"

namespace babelspec::capture {

// Such as "Update(2001:db8::/48, metric 96, seqno 7, router-id 02:00:00:00:00:00:00:01)". A TLV that a
// receiver ignores is followed by the reason.
std::string describe(const babel::Tlv& tlv);

// The packet's first `max_tlvs` TLVs with commas between them and a count of the rest, or what is wrong
// with its header.
std::string describe(const babel::Datagram& datagram, std::size_t max_tlvs = 6);

// The same, with all that is on the wire and that a receiver would pass over or put right: flags, reserved
// and stray bits, compression, unusual encodings, sub-TLVs, and a packet's ports, hop limit and header.
// Padding does not count towards `max_tlvs`.
std::string describe_exactly(const babel::Tlv& tlv);
std::string describe_exactly(const babel::Datagram& datagram, std::size_t max_tlvs = 6);

// An index or a nonce. A long one is cut, and its size given.
std::string in_hex(babel::ByteView octets);

// Such as "12.204 s".
std::string in_seconds(babel::Duration duration);

}  // namespace babelspec::capture
