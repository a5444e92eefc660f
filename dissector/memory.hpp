#pragma once

// What takes more than one packet to know. It is worked out on the first pass, which is in order, and kept
// for the file, so that any later visit shows the same.

#include <span>

#include "conformance/diagnosis/signature_log.hpp"
#include "conformance/monitor/ledger.hpp"
#include "conformance/monitor/rtt_tracker.hpp"
#include "dissector/wireshark.hpp"

namespace babelspec::dissector {

// The frames of a Hello and of an IHU that echoes it.
struct EchoLink {
  std::uint32_t hello = 0;
  std::uint32_t ihu = 0;

  friend bool operator==(EchoLink, EchoLink) = default;
};

// What a packet with TLVs of RFC 8967 shows.
struct Signing {
  diagnosis::Succession succession;
  diagnosis::Verification verification;
  std::uint64_t answered_in = 0;  // Its Challenge Request, as far as the file has been read.
};

struct Insight {
  std::span<const monitor::Reading> readings;
  std::span<const monitor::Finding> findings;
  std::span<const diagnosis::Diagnosis> diagnoses;
  const Signing* signing = nullptr;
  bool damaged = false;
  std::span<const EchoLink> echoes;  // Of its Hello, as far as the file has been read.
  bool renumbered = false;           // A read filter has dropped frames, so the numbers above mean nothing.
};

void open_memory();
void end_first_pass();
void close_memory();

// `payload` is what the capture has of the datagram, which lacks `missing` octets.
Insight insight_into(packet_info* pinfo, babel::ByteView payload, std::size_t missing);

// IPv6's unspecified address if the packet did not come over IP.
babel::Address address_of(const address& network_address);

}  // namespace babelspec::dissector
