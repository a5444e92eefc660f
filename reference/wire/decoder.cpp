#include "reference/wire/decoder.hpp"

#include <algorithm>

namespace babel {
namespace {

// The octets after Type and Length that every TLV of a type has.
constexpr std::size_t fixed_size(TlvType type) {
  switch (type) {
    case TlvType::ack:
    case TlvType::next_hop:
    case TlvType::route_request: return 2;
    case TlvType::packet_counter: return 4;
    case TlvType::ack_request:
    case TlvType::hello:
    case TlvType::ihu: return 6;
    case TlvType::router_id:
    case TlvType::update: return 10;
    case TlvType::seqno_request: return 14;
    default: return 0;
  }
}

constexpr std::uint16_t load16(ByteView bytes, std::size_t offset) {
  return load<std::uint16_t>(bytes, offset);
}

HeaderDefect check_header(ByteView packet) {
  if (packet.size() < packet_header_size) return HeaderDefect::too_short;
  if (packet[0] != packet_magic) return HeaderDefect::bad_magic;
  if (packet[1] != packet_version) return HeaderDefect::bad_version;
  if (packet_header_size + load16(packet, 2) > packet.size()) return HeaderDefect::body_overruns;
  return HeaderDefect::none;
}

}  // namespace

Decoder::Decoder(ByteView packet, const Address& source, Extensions extensions)
    : extensions_(extensions), defect_(check_header(packet)), state_(source) {
  if (defect_ != HeaderDefect::none && defect_ != HeaderDefect::body_overruns) return;
  packet_ = packet;
  position_ = packet_header_size;
  body_end_ = std::min(packet.size(), packet_header_size + load16(packet, 2));
}

const Tlv* Decoder::next() {
  if (position_ >= packet_.size()) return nullptr;
  const bool in_trailer = position_ >= body_end_;
  const ByteView rest = packet_.first(in_trailer ? packet_.size() : body_end_).subspan(position_);
  const std::size_t size = framed_size(rest);

  tlv_ = {.type = TlvType{rest[0]},
          .in_trailer = in_trailer,
          .offset = position_,
          .bytes = rest.first(std::min(size, rest.size()))};
  position_ += tlv_.bytes.size();

  if (size > rest.size()) {
    ignore(Ignored::overruns_packet);
  } else if (tlv_.type != TlvType::pad1) {
    read_body(tlv_.bytes.subspan(2));
    read_sub_tlvs();
  }
  return &tlv_;
}

// The first reason found is the one reported.
void Decoder::ignore(Ignored reason) {
  if (tlv_.ignored == Ignored::no) tlv_.ignored = reason;
}

void Decoder::read_body(ByteView payload) {
  // Section 4.2. Trailer TLVs follow the whole body, so what they do to the parser state is harmless.
  if (tlv_.type != TlvType::padn && tlv_.in_trailer != (tlv_.type == TlvType::mac))
    ignore(Ignored::misplaced);
  if (payload.size() < fixed_size(tlv_.type)) return ignore(Ignored::too_short);

  switch (tlv_.type) {
    case TlvType::padn:
      tlv_.reserved_bits_set = std::ranges::any_of(payload, [](std::uint8_t octet) { return octet != 0; });
      return;
    case TlvType::ack_request:
      tlv_.reserved_bits_set = load16(payload, 0) != 0;
      tlv_.body = AckRequest{load16(payload, 2), {load16(payload, 4)}};
      tlv_.sub_tlvs = payload.subspan(6);
      if (load16(payload, 4) == 0) ignore(Ignored::zero_interval);
      return;
    case TlvType::ack:
      tlv_.body = Ack{load16(payload, 0)};
      tlv_.sub_tlvs = payload.subspan(2);
      return;
    case TlvType::hello: return read_hello(payload);
    case TlvType::ihu: return read_ihu(payload);
    case TlvType::router_id: return read_router_id(payload);
    case TlvType::next_hop: return read_next_hop(payload);
    case TlvType::update: return read_update(payload);
    case TlvType::route_request: return read_route_request(payload);
    case TlvType::seqno_request: return read_seqno_request(payload);
    case TlvType::mac:
    case TlvType::packet_counter:
    case TlvType::challenge_request:
    case TlvType::challenge_reply: return read_authentication(payload);
    default: return ignore(Ignored::unknown_type);
  }
}

// Section 4.6.5.
void Decoder::read_hello(ByteView payload) {
  const std::uint16_t flags = load16(payload, 0);
  tlv_.reserved_bits_set = (flags & ~Hello::unicast_flag) != 0;
  tlv_.body = Hello{(flags & Hello::unicast_flag) != 0, {load16(payload, 2)}, {load16(payload, 4)}};
  tlv_.sub_tlvs = payload.subspan(6);
}

// Section 4.6.6.
void Decoder::read_ihu(ByteView payload) {
  const Ae ae{payload[0]};
  tlv_.reserved_bits_set = payload[1] != 0;
  tlv_.body = Ihu{ae, {load16(payload, 2)}, {load16(payload, 4)}, read_address(ae, payload.subspan(6))};
  if (load16(payload, 4) == 0) ignore(Ignored::zero_interval);
}

// Section 4.6.7. Even an invalid router-id replaces the previous one, or later Updates would be
// credited to the wrong source.
void Decoder::read_router_id(ByteView payload) {
  const RouterId id{load<std::uint64_t>(payload, 2)};
  tlv_.reserved_bits_set = load16(payload, 0) != 0;
  tlv_.body = RouterIdTlv{id};
  tlv_.sub_tlvs = payload.subspan(10);
  state_.router_id() = id;
  if (!id.valid()) ignore(Ignored::invalid_router_id);
}

// Section 4.6.8.
void Decoder::read_next_hop(ByteView payload) {
  const Ae ae{payload[0]};
  const auto address = read_address(ae, payload.subspan(2));
  tlv_.reserved_bits_set = payload[1] != 0;
  tlv_.body = NextHop{ae, address};
  if (address) state_.next_hop(address->family) = address;
  if (ae == Ae::wildcard) ignore(Ignored::forbidden_ae);
}

// Section 4.6.9.
void Decoder::read_update(ByteView payload) {
  Update& update = tlv_.body.emplace<Update>(Update{.ae = Ae{payload[0]},
                                                    .flags = payload[1],
                                                    .omitted = payload[3],
                                                    .interval = {load16(payload, 4)},
                                                    .seqno = {load16(payload, 6)},
                                                    .metric = {load16(payload, 8)}});
  update.prefix = read_prefix(update.ae, payload[2], update.omitted, payload.subspan(10));
  tlv_.reserved_bits_set = (update.flags & ~(Update::prefix_flag | Update::router_id_flag)) != 0;

  if (update.prefix) {
    if ((update.flags & Update::prefix_flag) != 0) state_.default_prefix(update.ae) = update.prefix->address;
    // A node that does not know the encoding cannot derive the router-id (appendix D).
    if ((update.flags & Update::router_id_flag) != 0 && tlv_.ignored != Ignored::unknown_ae) {
      state_.router_id() = detail::router_id_within(*update.prefix);
    }
    update.router_id = state_.router_id();
    update.next_hop = state_.next_hop(update.ae == Ae::ipv4 ? Family::ipv4 : Family::ipv6);
  }

  if (update.is_retraction()) return;
  if (update.ae == Ae::wildcard) return ignore(Ignored::forbidden_ae);
  if (!update.router_id) return ignore(Ignored::no_router_id);
  if (!update.router_id->valid()) return ignore(Ignored::invalid_router_id);
  if (!update.next_hop) return ignore(Ignored::no_next_hop);
  if (update.interval.centiseconds == 0) return ignore(Ignored::zero_interval);
}

// Section 4.6.10.
void Decoder::read_route_request(ByteView payload) {
  const Ae ae{payload[0]};
  tlv_.body = RouteRequest{ae, read_prefix(ae, payload[1], 0, payload.subspan(2))};
}

// Section 4.6.11.
void Decoder::read_seqno_request(ByteView payload) {
  const Ae ae{payload[0]};
  const RouterId id{load<std::uint64_t>(payload, 6)};
  tlv_.reserved_bits_set = payload[5] != 0;
  const auto prefix = read_prefix(ae, payload[1], 0, payload.subspan(14));
  tlv_.body = SeqnoRequest{ae, {load16(payload, 2)}, payload[4], id, prefix};
  if (ae == Ae::wildcard) ignore(Ignored::forbidden_ae);
  if (payload[4] == 0) ignore(Ignored::zero_hop_count);
  if (!id.valid()) ignore(Ignored::invalid_router_id);
}

// RFC 8967 section 6. None of these has room for sub-TLVs.
void Decoder::read_authentication(ByteView payload) {
  if (!extensions_.mac) ignore(Ignored::unknown_type);
  switch (tlv_.type) {
    case TlvType::mac: tlv_.body = Mac{payload}; break;
    case TlvType::challenge_request: tlv_.body = ChallengeRequest{payload}; break;
    case TlvType::challenge_reply: tlv_.body = ChallengeReply{payload}; break;
    default: tlv_.body = PacketCounter{load<std::uint32_t>(payload, 0), payload.subspan(4)};
  }
}

// Section 4.1.4. What follows the address in `field` is the TLV's sub-TLVs.
std::optional<Address> Decoder::read_address(Ae ae, ByteView field) {
  if (ae == Ae::v4_via_v6) {  // It tags prefixes only (RFC 9229 section 4.2).
    ignore(extensions_.v4_via_v6 ? Ignored::forbidden_ae : Ignored::unknown_ae);
    return std::nullopt;
  }
  const auto bits = static_cast<unsigned>(ae == Ae::wildcard ? 0 : 8 * address_size(family_of(ae)));
  const auto host = read_prefix(ae, bits, 0, field);
  return host ? std::optional(host->address) : std::nullopt;
}

// Sections 4.1.5 and 4.6.9. What follows the prefix in `field` is the TLV's sub-TLVs.
std::optional<Prefix> Decoder::read_prefix(Ae ae, unsigned plen, unsigned omitted, ByteView field) {
  const auto unreadable = [this](Ignored reason) {
    ignore(reason);
    return std::nullopt;
  };
  if (ae > Ae::v4_via_v6) return unreadable(Ignored::unknown_ae);
  if (ae == Ae::v4_via_v6 && !extensions_.v4_via_v6) ignore(Ignored::unknown_ae);
  if (plen > (ae == Ae::wildcard ? 0 : 8 * address_size(family_of(ae)))) return unreadable(Ignored::bad_plen);

  const unsigned significant = (plen + 7) / 8;
  if (omitted > (ae == Ae::link_local ? 0 : significant)) return unreadable(Ignored::bad_omitted);
  const unsigned implied = ae == Ae::link_local ? std::min(8U, significant) : omitted;
  const unsigned carried = significant - implied;
  if (field.size() < carried) return unreadable(Ignored::too_short);
  tlv_.sub_tlvs = field.subspan(carried);
  if (ae == Ae::wildcard) return std::nullopt;

  Address address = ae == Ae::link_local ? link_local_prefix.address : Address{.family = family_of(ae)};
  if (omitted != 0) {
    if (!state_.default_prefix(ae)) return unreadable(Ignored::no_default_prefix);
    address = *state_.default_prefix(ae);
  }
  std::copy_n(field.begin(), carried, address.octets.begin() + implied);
  return Prefix::of(address, plen);
}

// Section 4.4. The parser state is already updated, whatever is found here.
void Decoder::read_sub_tlvs() {
  SubTlvReader reader(tlv_.sub_tlvs);
  while (const auto sub_tlv = reader.next()) {
    if (sub_tlv->overruns) {
      ignore(Ignored::sub_tlv_overruns);
    } else if (sub_tlv->type == SubTlvType::timestamp) {
      read_timestamp(sub_tlv->body);
    } else if (sub_tlv->type == SubTlvType::source_prefix) {
      read_source_prefix(sub_tlv->body);
    } else if (is_mandatory(sub_tlv->type)) {
      ignore(Ignored::unknown_mandatory_sub_tlv);
    }
  }
}

// RFC 9616 section 6: a long one is used, a short one is skipped.
void Decoder::read_timestamp(ByteView body) {
  const auto at = [&](std::size_t offset) { return Timestamp{load<std::uint32_t>(body, offset)}; };
  if (auto* hello = std::get_if<Hello>(&tlv_.body); hello && body.size() >= hello_timestamp_size) {
    hello->timestamp = at(0);
  } else if (auto* ihu = std::get_if<Ihu>(&tlv_.body); ihu && body.size() >= ihu_timestamp_size) {
    ihu->echo = {at(0), at(4)};
  }
}

// RFC 9079 section 7.1.
void Decoder::read_source_prefix(ByteView body) {
  if (!extensions_.source_specific) ignore(Ignored::unknown_mandatory_sub_tlv);
  std::visit(
      [&](auto& tlv) {
        if constexpr (requires { tlv.source_prefix; }) {
          const Family family = family_of(tlv.ae);
          const unsigned plen = body.empty() ? 0 : body[0];
          if (tlv.ae == Ae::wildcard || tlv.source_prefix || plen == 0 || plen > 8 * address_size(family) ||
              body.size() < 1 + (plen + 7) / 8) {
            return ignore(Ignored::bad_source_prefix);
          }
          tlv.source_prefix = Prefix::of(Address::from(family, body.subspan(1)), plen);
        } else {
          ignore(Ignored::unknown_mandatory_sub_tlv);
        }
      },
      tlv_.body);
}

std::vector<Tlv> decode(ByteView packet, const Address& source, Extensions extensions) {
  std::vector<Tlv> tlvs;
  Decoder decoder(packet, source, extensions);
  while (const Tlv* tlv = decoder.next()) tlvs.push_back(*tlv);
  return tlvs;
}

std::string_view to_string(HeaderDefect defect) {
  switch (defect) {
    case HeaderDefect::none: break;
    case HeaderDefect::too_short: return "it is shorter than a header";
    case HeaderDefect::bad_magic: return "its magic is not 42";
    case HeaderDefect::bad_version: return "its version is not 2";
    case HeaderDefect::body_overruns: return "its body length runs past the end of the datagram";
  }
  return "its header is sound";
}

}  // namespace babel
