#pragma once

// Any bytes at all, built field by field. This shares nothing with the reference's encoder, which can only
// write what is lawful.

#include <optional>
#include <vector>

#include "conformance/script/route_name.hpp"

namespace babelspec::script {

using namespace testbed;

struct RawSubTlv {
  Bytes bytes;

  // The same with its body cut, or extended with `filler`.
  RawSubTlv resized(std::size_t length, std::uint8_t filler = 0xa5) const;
};
using SubTlvs = std::vector<RawSubTlv>;

RawSubTlv sub_tlv(std::uint8_t type, const Bytes& body);
RawSubTlv sub_pad1();
RawSubTlv sub_padn(std::size_t length);
// Both are from the ranges for experiments, so no implementation knows them.
RawSubTlv unknown_optional();
RawSubTlv unknown_mandatory();
RawSubTlv timestamp(Timestamp transmit);
RawSubTlv timestamps(Echo echo);
RawSubTlv source_prefix(const Prefix& source);

inline constexpr Ae unknown_ae{224};

enum class Field : std::uint8_t {
  ae,
  flags,
  reserved,
  plen,
  omitted,
  interval,
  seqno,
  metric,
  opaque,
  hop_count,
  router_id
};

// Each modifier returns a copy, and changes nothing but the field that it names.
struct RawTlv {
  TlvType type = TlvType::pad1;
  Bytes body;
  Bytes sub_tlvs;
  std::optional<std::uint8_t> claimed_length;

  static RawTlv of(const Tlv& tlv);

  RawTlv set(Field field, std::uint64_t value) const;
  RawTlv ae(Ae value) const { return set(Field::ae, static_cast<std::uint8_t>(value)); }
  RawTlv flags(std::uint16_t value) const { return set(Field::flags, value); }
  RawTlv reserved_ones() const { return set(Field::reserved, 0xffff); }
  RawTlv plen(std::uint8_t value) const { return set(Field::plen, value); }
  RawTlv interval(Interval value) const { return set(Field::interval, value.centiseconds); }
  RawTlv interval(Duration value) const { return interval(Interval::of(value)); }
  RawTlv seqno(Seqno value) const { return set(Field::seqno, value.value); }
  RawTlv metric(int value) const { return set(Field::metric, value); }
  RawTlv rxcost(int value) const { return metric(value); }
  RawTlv hop_count(std::uint8_t value) const { return set(Field::hop_count, value); }

  // Sets an Update's Omitted, and leaves those octets out of its prefix.
  RawTlv omitting(std::uint8_t octets) const;
  // Cuts the TLV to this Length.
  RawTlv cut_to(std::size_t length) const;
  RawTlv claiming_length(std::uint8_t length) const;

  RawTlv with(const RawSubTlv& sub_tlv) const;
  RawTlv with(const SubTlvs& several) const;
  RawTlv without_sub_tlvs() const;

  Bytes bytes() const;
};

inline constexpr int unreachable = 0xffff;
inline constexpr int usual_metric = 100;
inline constexpr Seqno usual_seqno{1000};
// Long enough that a route outlives most cases without being refreshed.
inline constexpr Duration usual_update_interval = 2min;
// So long that no refresh comes to a target's aid.
inline constexpr Interval rarely{60'000};

RawTlv tlv(std::uint8_t type, const Bytes& body);
RawTlv pad1();
RawTlv padn(std::size_t length);
RawTlv ack_request(int opaque, Duration interval = 2s);
RawTlv ack(int opaque);
RawTlv hello(Seqno seqno, Duration interval);
RawTlv ihu(Ae ae, const Address& address, int rxcost, Duration interval);
RawTlv router_id(RouterId id);
RawTlv next_hop(const Address& address);
RawTlv next_hop(Ae ae, const Address& address);
RawTlv update(const RouteName& name);
RawTlv update(Ae ae, const RouteName& name);
RawTlv retraction(const RouteName& name);
RawTlv wildcard_retraction();
RawTlv route_request(const RouteName& name);
RawTlv wildcard_request();
RawTlv seqno_request(const RouteName& name, RouterId id, Seqno seqno);
RawTlv mac(const Bytes& value);
RawTlv pc(std::uint32_t counter, ByteView index);
RawTlv challenge_request(ByteView nonce);
RawTlv challenge_reply(ByteView nonce);

// A packet, and how it travels.
struct RawPacket {
  std::vector<RawTlv> body;
  std::vector<RawTlv> trailer;
  int magic = packet_magic;
  int version = packet_version;
  std::optional<std::uint16_t> body_length;  // By default, the true one.
  std::optional<std::size_t> cut_to;         // The datagram's size, if that is less than the packet's.

  bool unicast = false;
  std::optional<Address> source;
  std::uint16_t source_port = babel_port;
  std::uint8_t hop_limit = 1;
  bool as_is = false;  // Its sender adds nothing: no Next Hop, no PC and no MAC.

  Bytes bytes() const;
};

// PadN and Pad1 that add up to exactly `size` octets.
std::vector<RawTlv> padding(std::size_t size);

}  // namespace babelspec::script
