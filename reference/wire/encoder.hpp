#pragma once

#include "reference/wire/parser_state.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// Builds one well-formed packet of at most `max_size` octets.
//
// Each add() appends its TLV and returns true, or changes nothing and returns false if it does not fit.
// The encoder chooses address encodings, flags and omitted octets itself, and ignores those fields.
class Encoder {
 public:
  Encoder(const Address& source, std::size_t max_size);

  bool add(const AckRequest& request);
  bool add(const Ack& ack);
  bool add(const Hello& hello);
  bool add(const Ihu& ihu);
  // Adds the Router-Id and Next Hop TLVs that the Update needs. A finite one has a router-id and a next hop.
  bool add(const Update& update);
  // The same, but a retraction too gets the router-id and the next hop that it has, though it needs neither.
  bool add_in_full(const Update& update);
  bool add(const RouteRequest& request);
  bool add(const SeqnoRequest& request);

  bool empty() const { return size_ == packet_header_size; }
  std::size_t room() const { return buffer_.size() - size_; }

  // Overwrites the last Hello's timestamp, if it has one, so that the clock can be read just before sending.
  void stamp(Timestamp now);

  ByteView packet() const { return ByteView(buffer_).first(size_); }

 private:
  // Starts a TLV if it fits. The put() calls that follow fill exactly `length` octets.
  bool open(TlvType type, std::size_t length);
  template <typename... Fields>
  void put(Fields... fields);

  Bytes buffer_;
  std::size_t size_ = packet_header_size;
  std::size_t timestamp_offset_ = 0;
  detail::ParserState state_;
};

}  // namespace babel
