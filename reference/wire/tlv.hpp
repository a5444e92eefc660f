#pragma once

// What each TLV says, once the parser state has been applied (RFC 8966 section 4.6).

#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>

#include "reference/wire/address.hpp"
#include "reference/wire/types.hpp"

namespace babel {

inline constexpr std::uint8_t packet_magic = 42;
inline constexpr std::uint8_t packet_version = 2;
inline constexpr std::size_t packet_header_size = 4;

enum class TlvType : std::uint8_t {
  pad1 = 0,
  padn = 1,
  ack_request = 2,
  ack = 3,
  hello = 4,
  ihu = 5,
  router_id = 6,
  next_hop = 7,
  update = 8,
  route_request = 9,
  seqno_request = 10,
  mac = 16,  // This and the next three: RFC 8967.
  packet_counter = 17,
  challenge_request = 18,
  challenge_reply = 19,
};

enum class SubTlvType : std::uint8_t {
  pad1 = 0,
  padn = 1,
  timestamp = 3,        // RFC 9616
  source_prefix = 128,  // RFC 9079
};

constexpr bool is_mandatory(SubTlvType type) { return static_cast<std::uint8_t>(type) >= 0x80; }

// Address encodings (section 4.1.4, and RFC 9229 for the last).
enum class Ae : std::uint8_t { wildcard = 0, ipv4 = 1, ipv6 = 2, link_local = 3, v4_via_v6 = 4 };

constexpr Family family_of(Ae ae) {
  return ae == Ae::ipv4 || ae == Ae::v4_via_v6 ? Family::ipv4 : Family::ipv6;
}
constexpr Ae ae_of(Family family) { return family == Family::ipv4 ? Ae::ipv4 : Ae::ipv6; }
// The shortest encoding of a neighbour's or next hop's address.
inline Ae ae_of(const Address& address) {
  return link_local_prefix.contains(address) ? Ae::link_local : ae_of(address.family);
}

// The body of padding, of an unknown TLV, and of one too short to read.
struct Opaque {};

struct AckRequest {
  std::uint16_t opaque = 0;
  Interval interval;
};

struct Ack {
  std::uint16_t opaque = 0;
};

struct Hello {
  static constexpr std::uint16_t unicast_flag = 0x8000;

  bool unicast = false;
  Seqno seqno;
  Interval interval;
  std::optional<Timestamp> timestamp;

  bool scheduled() const { return interval.centiseconds != 0; }
};

// The two timestamps of an IHU (RFC 9616 section 6.2).
struct Echo {
  Timestamp origin;   // By the clock of the node that the IHU is for.
  Timestamp receive;  // By the clock of the IHU's sender.

  friend bool operator==(Echo, Echo) = default;
};

struct Ihu {
  Ae ae = Ae::wildcard;
  Metric rxcost;
  Interval interval;
  std::optional<Address> address;  // Absent for the wildcard.
  std::optional<Echo> echo;
};

struct RouterIdTlv {
  RouterId router_id;
};

struct NextHop {
  Ae ae = Ae::wildcard;
  std::optional<Address> address;
};

struct Update {
  static constexpr std::uint8_t prefix_flag = 0x80;
  static constexpr std::uint8_t router_id_flag = 0x40;

  Ae ae = Ae::wildcard;
  std::uint8_t flags = 0;
  std::uint8_t omitted = 0;
  Interval interval;
  Seqno seqno;
  Metric metric;
  std::optional<Prefix> prefix;       // Decompressed. Absent for the wildcard, or if it cannot be known.
  std::optional<RouterId> router_id;  // The one in effect for this Update.
  std::optional<Address> next_hop;    // Likewise.
  std::optional<Prefix> source_prefix;

  bool is_retraction() const { return !metric.finite(); }
};

struct RouteRequest {
  Ae ae = Ae::wildcard;
  std::optional<Prefix> prefix;  // Absent for the wildcard.
  std::optional<Prefix> source_prefix;
};

struct SeqnoRequest {
  Ae ae = Ae::wildcard;
  Seqno seqno;
  std::uint8_t hop_count = 0;
  RouterId router_id;
  std::optional<Prefix> prefix;  // Absent only if the TLV is to be ignored.
  std::optional<Prefix> source_prefix;
};

struct Mac {
  ByteView mac;
};

struct PacketCounter {
  std::uint32_t counter = 0;
  ByteView index;
};

struct ChallengeRequest {
  ByteView nonce;
};

struct ChallengeReply {
  ByteView nonce;
};

using TlvBody = std::variant<Opaque, AckRequest, Ack, Hello, Ihu, RouterIdTlv, NextHop, Update, RouteRequest,
                             SeqnoRequest, Mac, PacketCounter, ChallengeRequest, ChallengeReply>;

// Why a receiver does not act on a TLV.
enum class Ignored : std::uint8_t {
  no,
  unknown_type,
  misplaced,  // In the trailer but not allowed there, or the reverse.
  overruns_packet,
  too_short,
  unknown_ae,
  forbidden_ae,
  bad_plen,
  bad_omitted,
  no_default_prefix,
  no_router_id,
  no_next_hop,
  invalid_router_id,
  zero_interval,
  zero_hop_count,
  sub_tlv_overruns,
  unknown_mandatory_sub_tlv,
  bad_source_prefix,
};

// One TLV of a packet. Its views point into that packet.
struct Tlv {
  TlvType type = TlvType::pad1;
  Ignored ignored = Ignored::no;
  bool in_trailer = false;
  bool reserved_bits_set = false;  // In a Reserved or MBZ field, or among the undefined flags.
  std::size_t offset = 0;          // Of the Type field, from the start of the packet.
  ByteView bytes;                  // From the Type field to the end of the TLV.
  ByteView sub_tlvs;               // The tail of `bytes`; empty if its start cannot be known.
  TlvBody body;                    // As much as could be read, even if the TLV is to be ignored.

  // The body, if it is a T that a receiver acts on.
  template <typename T>
  const T* accepted() const {
    return ignored == Ignored::no ? std::get_if<T>(&body) : nullptr;
  }
};

bool is_known(TlvType type);
// The RFC's name, such as "Seqno Request", or "Unknown".
std::string_view to_string(TlvType type);
// The same in lower case with underscores, such as "seqno_request".
std::string_view key_of(TlvType type);
std::string_view to_string(Ignored reason);

}  // namespace babel
