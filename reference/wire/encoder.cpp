#include "reference/wire/encoder.hpp"

#include <algorithm>
#include <type_traits>

#include "reference/wire/sub_tlv.hpp"

namespace babel {
namespace {

constexpr std::size_t tlv_header_size = 2;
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

bool Encoder::open(TlvType type, std::size_t length) {
  if (tlv_header_size + length > room()) return false;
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
  return add_in_full(
      {.interval = update.interval, .seqno = update.seqno, .metric = infinity, .prefix = update.prefix});
}

// Sections 4.6.7 to 4.6.9.
bool Encoder::add_in_full(const Update& update) {
  const Prefix prefix = update.prefix.value_or(Prefix{});
  const Ae ae = update.prefix ? ae_of(prefix.family()) : Ae::wildcard;
  const std::uint8_t omitted = omittable(prefix, state_.default_prefix(ae));
  const ByteView carried = prefix.bytes().subspan(omitted);

  const bool new_router_id = update.router_id && update.router_id != state_.router_id();
  const bool implied = new_router_id && detail::router_id_within(prefix) == update.router_id;
  const bool new_next_hop = update.next_hop && update.next_hop != state_.next_hop(prefix.family());
  const ByteView next_hop = new_next_hop ? address_field(*update.next_hop) : ByteView{};

  std::size_t needed = tlv_header_size + 10 + carried.size();
  if (new_router_id && !implied) needed += tlv_header_size + 10;
  if (new_next_hop) needed += tlv_header_size + 2 + next_hop.size();
  if (needed > room()) return false;

  if (new_router_id) state_.router_id() = update.router_id;
  if (new_router_id && !implied) {
    open(TlvType::router_id, 10);
    put(reserved16, update.router_id->value);
  }
  if (new_next_hop) {
    state_.next_hop(prefix.family()) = update.next_hop;
    open(TlvType::next_hop, 2 + next_hop.size());
    put(ae_of(*update.next_hop), reserved8, next_hop);
  }
  std::uint8_t flags = implied ? Update::router_id_flag : 0;
  if (update.prefix) {
    flags |= Update::prefix_flag;
    state_.default_prefix(ae) = prefix.address;
  }
  open(TlvType::update, 10 + carried.size());
  put(ae, flags, prefix.plen, omitted, update.interval.centiseconds, update.seqno.value, update.metric.value,
      carried);
  return true;
}

bool Encoder::add(const RouteRequest& request) {
  const Prefix prefix = request.prefix.value_or(Prefix{});
  if (!open(TlvType::route_request, 2 + prefix.bytes().size())) return false;
  put(request.prefix ? ae_of(prefix.family()) : Ae::wildcard, prefix.plen, prefix.bytes());
  return true;
}

bool Encoder::add(const SeqnoRequest& request) {
  const Prefix& prefix = request.prefix.value();
  if (!open(TlvType::seqno_request, 14 + prefix.bytes().size())) return false;
  put(ae_of(prefix.family()), prefix.plen, request.seqno.value, request.hop_count, reserved8,
      request.router_id.value, prefix.bytes());
  return true;
}

void Encoder::stamp(Timestamp now) {
  if (timestamp_offset_ != 0) store(buffer_, timestamp_offset_, now.value);
}

}  // namespace babel
