#include "conformance/script/craft.hpp"

#include <stdexcept>

namespace babelspec::script {
namespace {

struct Place {
  TlvType type;
  Field field;
  std::size_t offset;
  std::size_t size;
};

// The diagrams of RFC 8966 section 4.6. An IHU's Rxcost goes by the name of metric.
constexpr Place places[] = {
    {TlvType::ack_request, Field::reserved, 0, 2},
    {TlvType::ack_request, Field::opaque, 2, 2},
    {TlvType::ack_request, Field::interval, 4, 2},
    {TlvType::ack, Field::opaque, 0, 2},
    {TlvType::hello, Field::flags, 0, 2},
    {TlvType::hello, Field::seqno, 2, 2},
    {TlvType::hello, Field::interval, 4, 2},
    {TlvType::ihu, Field::ae, 0, 1},
    {TlvType::ihu, Field::reserved, 1, 1},
    {TlvType::ihu, Field::metric, 2, 2},
    {TlvType::ihu, Field::interval, 4, 2},
    {TlvType::router_id, Field::reserved, 0, 2},
    {TlvType::router_id, Field::router_id, 2, 8},
    {TlvType::next_hop, Field::ae, 0, 1},
    {TlvType::next_hop, Field::reserved, 1, 1},
    {TlvType::update, Field::ae, 0, 1},
    {TlvType::update, Field::flags, 1, 1},
    {TlvType::update, Field::plen, 2, 1},
    {TlvType::update, Field::omitted, 3, 1},
    {TlvType::update, Field::interval, 4, 2},
    {TlvType::update, Field::seqno, 6, 2},
    {TlvType::update, Field::metric, 8, 2},
    {TlvType::route_request, Field::ae, 0, 1},
    {TlvType::route_request, Field::plen, 1, 1},
    {TlvType::seqno_request, Field::ae, 0, 1},
    {TlvType::seqno_request, Field::plen, 1, 1},
    {TlvType::seqno_request, Field::seqno, 2, 2},
    {TlvType::seqno_request, Field::hop_count, 4, 1},
    {TlvType::seqno_request, Field::reserved, 5, 1},
    {TlvType::seqno_request, Field::router_id, 6, 8},
};

// A TLV whose fixed fields are zero, followed by an address or a prefix in the given encoding.
RawTlv addressed(TlvType type, std::size_t fixed_size, Ae ae, ByteView octets) {
  RawTlv result{type, Bytes(fixed_size)};
  if (ae != Ae::wildcard) append_bytes(result.body, octets.subspan(ae == Ae::link_local ? 8 : 0));
  return result.ae(ae);
}

RawTlv prefixed(TlvType type, std::size_t fixed_size, Ae ae, const RouteName& name) {
  const RawTlv plain = addressed(type, fixed_size, ae, name.prefix.bytes()).plen(name.prefix.plen);
  return name.source ? plain.with(source_prefix(*name.source)) : plain;
}

}  // namespace

RawSubTlv sub_tlv(std::uint8_t type, const Bytes& body) { return {tlv(type, body).bytes()}; }
RawSubTlv sub_pad1() { return {pad1().bytes()}; }
RawSubTlv sub_padn(std::size_t length) { return {padn(length).bytes()}; }
RawSubTlv unknown_optional() { return sub_tlv(112, {1, 2}); }
RawSubTlv unknown_mandatory() { return sub_tlv(240, {1, 2}); }

RawSubTlv timestamp(Timestamp transmit) {
  Bytes body;
  append(body, transmit.value);
  return sub_tlv(3, body);
}

RawSubTlv timestamps(Echo echo) {
  Bytes body;
  append(body, echo.origin.value);
  append(body, echo.receive.value);
  return sub_tlv(3, body);
}

RawSubTlv source_prefix(const Prefix& source) {
  Bytes body{source.plen};
  append_bytes(body, source.bytes());
  return sub_tlv(128, body);
}

RawSubTlv RawSubTlv::resized(std::size_t length, std::uint8_t filler) const {
  Bytes body(bytes.begin() + 2, bytes.end());
  body.resize(length, filler);
  return sub_tlv(bytes[0], body);
}

RawTlv RawTlv::of(const Tlv& tlv) {
  const ByteView payload = tlv.bytes.subspan(std::min<std::size_t>(2, tlv.bytes.size()));
  const ByteView natural = payload.first(payload.size() - tlv.sub_tlvs.size());
  RawTlv raw{tlv.type, {natural.begin(), natural.end()}, {tlv.sub_tlvs.begin(), tlv.sub_tlvs.end()}};
  if (tlv.ignored == Ignored::overruns_packet) raw.claimed_length = tlv.bytes.size() < 2 ? 255 : tlv.bytes[1];
  return raw;
}

RawTlv RawTlv::set(Field field, std::uint64_t value) const {
  for (const Place& place : places) {
    if (place.type != type || place.field != field) continue;
    RawTlv result = *this;
    for (std::size_t i = place.size; i-- > 0; value >>= 8) result.body.at(place.offset + i) = value & 0xff;
    return result;
  }
  throw std::logic_error("a " + std::string(to_string(type)) + " TLV has no such field");
}

RawTlv RawTlv::omitting(std::uint8_t octets) const {
  RawTlv result = set(Field::omitted, octets);
  result.body.erase(result.body.begin() + 10, result.body.begin() + 10 + octets);
  return result;
}

RawTlv RawTlv::cut_to(std::size_t length) const {
  RawTlv result = without_sub_tlvs();
  result.body.resize(length);
  return result;
}

RawTlv RawTlv::claiming_length(std::uint8_t length) const { return {type, body, sub_tlvs, length}; }

RawTlv RawTlv::with(const RawSubTlv& sub_tlv) const { return with(SubTlvs{sub_tlv}); }

RawTlv RawTlv::with(const SubTlvs& several) const {
  RawTlv result = *this;
  for (const RawSubTlv& each : several) append_bytes(result.sub_tlvs, each.bytes);
  return result;
}

RawTlv RawTlv::without_sub_tlvs() const { return {type, body}; }

Bytes RawTlv::bytes() const {
  const std::size_t length = body.size() + sub_tlvs.size();
  if (length > 255) throw std::logic_error("a TLV holds 255 octets at most");
  if (type == TlvType::pad1) return {0};
  Bytes result{static_cast<std::uint8_t>(type), claimed_length.value_or(length)};
  append_bytes(result, body);
  append_bytes(result, sub_tlvs);
  return result;
}

RawTlv tlv(std::uint8_t type, const Bytes& body) { return {TlvType{type}, body}; }
RawTlv pad1() { return {TlvType::pad1}; }
RawTlv padn(std::size_t length) { return {TlvType::padn, Bytes(length)}; }

RawTlv ack_request(int opaque, Duration interval) {
  return RawTlv{TlvType::ack_request, Bytes(6)}.set(Field::opaque, opaque).interval(interval);
}

RawTlv ack(int opaque) { return RawTlv{TlvType::ack, Bytes(2)}.set(Field::opaque, opaque); }

RawTlv hello(Seqno seqno, Duration interval) {
  return RawTlv{TlvType::hello, Bytes(6)}.seqno(seqno).interval(interval);
}

RawTlv ihu(Ae ae, const Address& address, int rxcost, Duration interval) {
  return addressed(TlvType::ihu, 6, ae, address.bytes()).rxcost(rxcost).interval(interval);
}

RawTlv router_id(RouterId id) {
  return RawTlv{TlvType::router_id, Bytes(10)}.set(Field::router_id, id.value);
}

RawTlv next_hop(const Address& address) { return next_hop(ae_of(address), address); }
RawTlv next_hop(Ae ae, const Address& address) {
  return addressed(TlvType::next_hop, 2, ae, address.bytes());
}

RawTlv update(const RouteName& name) { return update(ae_of(name.prefix.family()), name); }

RawTlv update(Ae ae, const RouteName& name) {
  return prefixed(TlvType::update, 10, ae, name)
      .interval(usual_update_interval)
      .seqno(usual_seqno)
      .metric(usual_metric);
}

RawTlv retraction(const RouteName& name) { return update(name).metric(unreachable); }
RawTlv wildcard_retraction() { return update(Ae::wildcard, Prefix{}).metric(unreachable); }

RawTlv route_request(const RouteName& name) {
  return prefixed(TlvType::route_request, 2, ae_of(name.prefix.family()), name);
}
RawTlv wildcard_request() { return prefixed(TlvType::route_request, 2, Ae::wildcard, Prefix{}); }

RawTlv seqno_request(const RouteName& name, RouterId id, Seqno seqno) {
  return prefixed(TlvType::seqno_request, 14, ae_of(name.prefix.family()), name)
      .seqno(seqno)
      .hop_count(64)
      .set(Field::router_id, id.value);
}

RawTlv mac(const Bytes& value) { return {TlvType::mac, value}; }

RawTlv pc(std::uint32_t counter, ByteView index) {
  RawTlv result{TlvType::packet_counter};
  append(result.body, counter);
  append_bytes(result.body, index);
  return result;
}

RawTlv challenge_request(ByteView nonce) {
  return {TlvType::challenge_request, {nonce.begin(), nonce.end()}};
}
RawTlv challenge_reply(ByteView nonce) { return {TlvType::challenge_reply, {nonce.begin(), nonce.end()}}; }

Bytes RawPacket::bytes() const {
  Bytes result{static_cast<std::uint8_t>(magic), static_cast<std::uint8_t>(version), 0, 0};
  for (const RawTlv& each : body) append_bytes(result, each.bytes());
  store(result, 2, body_length.value_or(result.size() - packet_header_size));
  for (const RawTlv& each : trailer) append_bytes(result, each.bytes());
  result.resize(cut_to.value_or(result.size()));
  return result;
}

std::vector<RawTlv> padding(std::size_t size) {
  std::vector<RawTlv> tlvs;
  while (size >= 2) {
    tlvs.push_back(padn(std::min<std::size_t>(size - 2, 200)));
    size -= tlvs.back().bytes().size();
  }
  if (size == 1) tlvs.push_back(pad1());
  return tlvs;
}

}  // namespace babelspec::script
