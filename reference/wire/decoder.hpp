#pragma once

#include <string_view>
#include <vector>

#include "reference/wire/parser_state.hpp"
#include "reference/wire/sub_tlv.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// What the receiver implements beyond RFC 8966 and RFC 9616. The TLVs of an extension that it lacks are
// still decoded, but come marked as ignored.
struct Extensions {
  bool mac = false;              // RFC 8967
  bool source_specific = false;  // RFC 9079
  bool v4_via_v6 = false;        // RFC 9229
};
inline constexpr Extensions all_extensions{true, true, true};

// Why a receiver ignores a whole packet (RFC 8966 section 4.2).
enum class HeaderDefect : std::uint8_t { none, too_short, bad_magic, bad_version, body_overruns };

std::string_view to_string(HeaderDefect defect);

// Reads a packet in place, one TLV at a time: the body, then the trailer. Allocates nothing.
class Decoder {
 public:
  Decoder(ByteView packet, const Address& source, Extensions extensions = {});

  // With body_overruns, next() still yields what is there, for the sake of truncated captures.
  // With any other defect it yields nothing.
  HeaderDefect defect() const { return defect_; }

  // The next TLV, valid until the following call, or null at the end.
  const Tlv* next();

 private:
  void read_body(ByteView payload);
  void read_hello(ByteView payload);
  void read_ihu(ByteView payload);
  void read_router_id(ByteView payload);
  void read_next_hop(ByteView payload);
  void read_update(ByteView payload);
  void read_route_request(ByteView payload);
  void read_seqno_request(ByteView payload);
  void read_authentication(ByteView payload);

  std::optional<Address> read_address(Ae ae, ByteView field);
  std::optional<Prefix> read_prefix(Ae ae, unsigned plen, unsigned omitted, ByteView field);
  void read_sub_tlvs();
  void read_timestamp(ByteView body);
  void read_source_prefix(ByteView body);

  void ignore(Ignored reason);

  ByteView packet_;
  Extensions extensions_;
  HeaderDefect defect_ = HeaderDefect::none;
  std::size_t position_ = 0;
  std::size_t body_end_ = 0;
  detail::ParserState state_;
  Tlv tlv_;
};

// Every TLV of a packet at once.
std::vector<Tlv> decode(ByteView packet, const Address& source, Extensions extensions = {});

}  // namespace babel
