#pragma once

// The rules that one packet settles by itself (RFC 8966 section 4, RFC 9616 sections 3.2 and 6).

#include "conformance/monitor/ledger.hpp"

namespace babelspec::monitor {

// `mtu` is 0 if it is not known.
void check_form(Judge& judge, const Packet& packet, std::uint16_t port, std::size_t mtu);
void check_extension_form(Judge& judge, const Packet& packet);

// Whether the packet uses only what every implementation is sure to act on: no padding, trailer, unknown
// or ignorable TLV, and no sub-TLV but one Timestamp of the usual size. The TLVs of RFC 8967 are let pass in
// a packet that is known to be `authentic`.
bool is_plain(const Packet& packet, bool authentic);

}  // namespace babelspec::monitor
