#include "reference/wire/encoder.hpp"

#include <algorithm>
#include <type_traits>

#include "reference/wire/sub_tlv.hpp"

namespace babel {
namespace {

constexpr std::size_t tlv_header_size = 2;
constexpr std::size_t max_tlv_length = 255;
constexpr std::uint8_t reserved8 = 0;
constexpr std::uint16_t reserved16 = 0;

ByteView address_field(const Address& address) {
  return address.bytes().subspan(ae_of(address) == Ae::link_local ? 8 : 0);
}

// The leading octets that the receiver can take from its default prefix. Only whole octets are omitted,
// which every parser reads alike.
std::uint8_t omittable(const Prefix& prefix, const std::optional<Address>& default_prefix) {
  if (!default_prefix) return 0;
  const ByteView whole = prefix.address.bytes().first(prefix.plen / 8);
  return static_cast<std::uint8_t>(std::ranges::mismatch(whole, default_prefix->octets).in1 - whole.begin());
}

// RFC 9229 section 2.1.
Ae ae_of(const Update& update) {
  if (!update.prefix) return Ae::wildcard;
  const bool via_ipv6 = update.next_hop && update.next_hop->family == Family::ipv6;
  return update.prefix->family() == Family::ipv4 && via_ipv6 ? Ae::v4_via_v6 : ae_of(update.prefix->family());
}

// A wildcard has none (RFC 9079 section 5.2).
Prefix source_prefix_of(const auto& tlv) {
  return tlv.prefix ? tlv.source_prefix.value_or(Prefix{}) : Prefix{};
}

std::size_t sub_tlv_size(const Prefix& source) {
  return source.plen == 0 ? 0 : tlv_header_size + 1 + source.bytes().size();
}

}  // namespace

Encoder::Encoder(const Address& source, std::size_t max_size)
    : buffer_(std::clamp<std::size_t>(max_size, packet_header_size, 0xffff)), state_(source) {
  buffer_[0] = packet_magic;
  buffer_[1] = packet_version;
}

template <typename... Fields>
void Encoder::put(Fields... fields) {
  std::size_t position = size_;
  const std::span<std::uint8_t> buffer(buffer_);
  const auto put_one = [&]<typename Field>(Field field) {
    if constexpr (std::is_same_v<Field, ByteView>) {
      std::ranges::copy(field, buffer.subspan(position).begin());
      position += field.size();
    } else if constexpr (std::is_enum_v<Field>) {
      buffer[position++] = static_cast<std::uint8_t>(field);
    } else {
      store(buffer, position, field);
      position += sizeof field;
    }
  };
  (put_one(fields), ...);
  size_ = position;
}

// RFC 9079 section 7.1.
void Encoder::put_source_prefix(const Prefix& source) {
  if (source.plen == 0) return;
  put(SubTlvType::source_prefix, static_cast<std::uint8_t>(1 + source.bytes().size()), source.plen,
      source.bytes());
}

bool Encoder::open(TlvType type, std::size_t length) {
  if (length > max_tlv_length || !body_has_room(tlv_header_size + length)) return false;
  put(type, static_cast<std::uint8_t>(length));
  store(buffer_, 2, static_cast<std::uint16_t>(size_ + length - packet_header_size));
  return true;
}

bool Encoder::add(const AckRequest& request) {
  if (!open(TlvType::ack_request, 6)) return false;
  put(reserved16, request.opaque, request.interval.centiseconds);
  return true;
}

bool Encoder::add(const Ack& ack) {
  if (!open(TlvType::ack, 2)) return false;
  put(ack.opaque);
  return true;
}

bool Encoder::add(const Hello& hello) {
  if (!open(TlvType::hello, 6 + (hello.timestamp ? tlv_header_size + hello_timestamp_size : 0))) return false;
  put(hello.unicast ? Hello::unicast_flag : reserved16, hello.seqno.value, hello.interval.centiseconds);
  if (hello.timestamp) {
    put(SubTlvType::timestamp, std::uint8_t{hello_timestamp_size}, hello.timestamp->value);
    timestamp_offset_ = size_ - hello_timestamp_size;
  }
  return true;
}

bool Encoder::add(const Ihu& ihu) {
  const ByteView address = ihu.address ? address_field(*ihu.address) : ByteView{};
  const std::size_t echo_size = ihu.echo ? tlv_header_size + ihu_timestamp_size : 0;
  if (!open(TlvType::ihu, 6 + address.size() + echo_size)) return false;
  put(ihu.address ? ae_of(*ihu.address) : Ae::wildcard, reserved8, ihu.rxcost.value,
      ihu.interval.centiseconds, address);
  if (ihu.echo) {
    put(SubTlvType::timestamp, std::uint8_t{ihu_timestamp_size}, ihu.echo->origin.value,
        ihu.echo->receive.value);
  }
  return true;
}

bool Encoder::add(const Update& update) {
  if (!update.is_retraction()) return add_in_full(update);
  return add_in_full({.interval = update.interval,
                      .seqno = update.seqno,
                      .metric = infinity,
                      .prefix = update.prefix,
                      .source_prefix = update.source_prefix});
}

// Sections 4.6.7 to 4.6.9.
bool Encoder::add_in_full(const Update& update) {
  const Prefix prefix = update.prefix.value_or(Prefix{});
  const Prefix source = source_prefix_of(update);
  const Ae ae = ae_of(update);
  const std::uint8_t omitted = omittable(prefix, state_.default_prefix(ae));
  const ByteView carried = prefix.bytes().subspan(omitted);

  const bool new_router_id = update.router_id && update.router_id != state_.router_id();
  // A receiver that does not know AE 4 would miss the flag, and credit later Updates to the wrong source.
  const bool implied =
      new_router_id && ae != Ae::v4_via_v6 && detail::router_id_within(prefix) == update.router_id;
  const bool new_next_hop = update.next_hop && update.next_hop != state_.next_hop(update.next_hop->family);
  const ByteView next_hop = new_next_hop ? address_field(*update.next_hop) : ByteView{};

  const std::size_t length = 10 + carried.size() + sub_tlv_size(source);
  std::size_t needed = tlv_header_size + length;
  if (new_router_id && !implied) needed += tlv_header_size + 10;
  if (new_next_hop) needed += tlv_header_size + 2 + next_hop.size();
  if (!body_has_room(needed)) return false;

  if (new_router_id) state_.router_id() = update.router_id;
  if (new_router_id && !implied) {
    open(TlvType::router_id, 10);
    put(reserved16, update.router_id->value);
  }
  if (new_next_hop) {
    state_.next_hop(update.next_hop->family) = update.next_hop;
    open(TlvType::next_hop, 2 + next_hop.size());
    put(ae_of(*update.next_hop), reserved8, next_hop);
  }
  std::uint8_t flags = implied ? Update::router_id_flag : 0;
  if (update.prefix) {
    flags |= Update::prefix_flag;
    state_.default_prefix(ae) = prefix.address;
  }
  open(TlvType::update, length);
  put(ae, flags, prefix.plen, omitted, update.interval.centiseconds, update.seqno.value, update.metric.value,
      carried);
  put_source_prefix(source);
  return true;
}

bool Encoder::add(const RouteRequest& request) {
  const Prefix prefix = request.prefix.value_or(Prefix{});
  const Prefix source = source_prefix_of(request);
  if (!open(TlvType::route_request, 2 + prefix.bytes().size() + sub_tlv_size(source))) return false;
  put(request.prefix ? ae_of(prefix.family()) : Ae::wildcard, prefix.plen, prefix.bytes());
  put_source_prefix(source);
  return true;
}

bool Encoder::add(const SeqnoRequest& request) {
  const Prefix& prefix = request.prefix.value();
  const Prefix source = source_prefix_of(request);
  if (!open(TlvType::seqno_request, 14 + prefix.bytes().size() + sub_tlv_size(source))) return false;
  put(ae_of(prefix.family()), prefix.plen, request.seqno.value, request.hop_count, reserved8,
      request.router_id.value, prefix.bytes());
  put_source_prefix(source);
  return true;
}

bool Encoder::add(const PacketCounter& counter) {
  if (!open(TlvType::packet_counter, 4 + counter.index.size())) return false;
  put(counter.counter, counter.index);
  return true;
}

bool Encoder::add(const ChallengeRequest& request) {
  if (!open(TlvType::challenge_request, request.nonce.size())) return false;
  put(request.nonce);
  return true;
}

bool Encoder::add(const ChallengeReply& reply) {
  if (!open(TlvType::challenge_reply, reply.nonce.size())) return false;
  put(reply.nonce);
  return true;
}

bool Encoder::add(const Mac& mac) {
  if (mac.mac.size() > max_tlv_length || tlv_header_size + mac.mac.size() > room()) return false;
  put(TlvType::mac, static_cast<std::uint8_t>(mac.mac.size()), mac.mac);
  has_trailer_ = true;
  return true;
}

bool Encoder::add_body_of(ByteView packet) {
  const ByteView body = packet.subspan(packet_header_size, load<std::uint16_t>(packet, 2));
  if (!body_has_room(body.size())) return false;
  put(body);
  store(buffer_, 2, static_cast<std::uint16_t>(size_ - packet_header_size));
  state_ = {};  // Those TLVs may have changed any of it.
  return true;
}

void Encoder::stamp(Timestamp now) {
  if (timestamp_offset_ != 0) store(buffer_, timestamp_offset_, now.value);
}

}  // namespace babel
