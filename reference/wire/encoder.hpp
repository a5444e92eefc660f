#pragma once

#include "reference/wire/parser_state.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// Builds one well-formed packet of at most `max_size` octets.
//
// Each add() appends its TLV and returns true, or changes nothing and returns false if it does not fit.
// The encoder chooses address encodings, flags and omitted octets itself, and ignores those fields.
// A source prefix is of its prefix's family, and one of length 0 is left out (RFC 9079 section 5).
class Encoder {
 public:
  Encoder(const Address& source, std::size_t max_size);

  bool add(const AckRequest& request);
  bool add(const Ack& ack);
  bool add(const Hello& hello);
  bool add(const Ihu& ihu);
  // Adds the Router-Id and Next Hop TLVs that the Update needs. A finite one has a router-id and a next hop.
  // An IPv4 prefix with an IPv6 next hop gets AE 4 (RFC 9229).
  bool add(const Update& update);
  // The same, but a retraction too gets the router-id and the next hop that it has, though it needs neither.
  bool add_in_full(const Update& update);
  bool add(const RouteRequest& request);
  bool add(const SeqnoRequest& request);

  // RFC 8967 section 6.
  bool add(const PacketCounter& counter);
  bool add(const ChallengeRequest& request);
  bool add(const ChallengeReply& reply);
  // It goes into the trailer, and from then on nothing else fits.
  bool add(const Mac& mac);

  // Copies the TLVs of a well-formed packet's body.
  bool add_body_of(ByteView packet);

  bool empty() const { return size_ == packet_header_size; }
  std::size_t room() const { return buffer_.size() - size_; }

  // Overwrites the last Hello's timestamp, if it has one, so that the clock can be read just before sending.
  void stamp(Timestamp now);

  ByteView packet() const { return ByteView(buffer_).first(size_); }

 private:
  bool body_has_room(std::size_t size) const { return !has_trailer_ && size <= room(); }
  // Starts a TLV of the body if it fits. The put() calls that follow fill exactly `length` octets.
  bool open(TlvType type, std::size_t length);
  template <typename... Fields>
  void put(Fields... fields);
  void put_source_prefix(const Prefix& source);

  Bytes buffer_;
  std::size_t size_ = packet_header_size;
  std::size_t timestamp_offset_ = 0;
  bool has_trailer_ = false;
  detail::ParserState state_;
};

}  // namespace babel
