#include "reference/wire/tests/meaning.hpp"
#include "reference/wire/tests/picks.hpp"

namespace babel::test {
namespace {

std::uint8_t pick_octet(int low, int high) { return static_cast<std::uint8_t>(pick(low, high)); }
Family pick_family() { return pick_flag() ? Family::ipv4 : Family::ipv6; }
Interval pick_interval() { return {static_cast<std::uint16_t>(pick(1, 0xffff))}; }
Timestamp pick_timestamp() { return {pick_any<std::uint32_t>()}; }

// Addresses differ from a few stems in a few octets, or there would be nothing to compress.
Address pick_address(Family family) {
  const auto stem =
      pick_from<Address>({{}, link_local_prefix.address, {{0x20, 1, 0xd, 0xb8, 0xff, 0xff, 0xff}}});
  Address address = Address::from(family, stem.octets);
  const int last = static_cast<int>(address_size(family)) - 1;
  address.octets[last] = pick_octet(0, 2);
  if (pick_flag()) address.octets[pick_size(0, last)] = pick_octet(0, 255);
  return address;
}

Prefix pick_prefix(Family family = pick_family()) {
  const Address address = pick_address(family);
  const auto bits = static_cast<int>(8 * address.bytes().size());
  return Prefix::of(address, pick_flag() ? bits : pick_octet(0, bits));
}

// Some TLVs get a source prefix.
template <typename Tlv>
Tlv perhaps_specific(Tlv tlv) {
  if (!tlv.prefix || pick(0, 3) != 3) return tlv;
  if (const Prefix source = pick_prefix(tlv.prefix->family()); source.plen != 0) tlv.source_prefix = source;
  return tlv;
}

Update pick_update() {
  Update update{.interval = pick_interval(), .seqno = {pick_any<std::uint16_t>()}, .metric = infinity};
  if (pick(0, 9) == 9) return update;
  update.prefix = pick_prefix();
  update.metric = {pick_any<std::uint16_t>()};
  const RouterId implied = detail::router_id_within(*update.prefix);
  update.router_id = implied.valid() && pick_flag() ? implied : RouterId{pick_octet(1, 3)};
  update.next_hop = pick_address(pick(0, 3) == 3 ? Family::ipv6 : update.prefix->family());
  return perhaps_specific(update);
}

template <typename Make>
auto perhaps(Make make) {
  return pick_flag() ? std::optional(make()) : std::nullopt;
}

Message pick_message() {
  const auto number = pick_any<std::uint16_t>();
  switch (pick(0, 11)) {
    case 6: return AckRequest{number, pick_interval()};
    case 7: return Ack{number};
    case 8: return Hello{pick_flag(), {number}, {pick_any<std::uint16_t>()}, perhaps(pick_timestamp)};
    case 9:
      return Ihu{.rxcost = {number},
                 .interval = pick_interval(),
                 .address = perhaps([] { return pick_address(pick_family()); }),
                 .echo = perhaps([] { return Echo{pick_timestamp(), pick_timestamp()}; })};
    case 10: return perhaps_specific(RouteRequest{.prefix = perhaps([] { return pick_prefix(); })});
    case 11:
      return perhaps_specific(
          SeqnoRequest{{}, {number}, pick_octet(1, 255), {pick_octet(1, 255)}, pick_prefix()});
    default: return pick_update();
  }
}

// A TLV or sub-TLV with any content.
Bytes pick_framed(std::uint8_t type) {
  if (type == 0) return {0};
  Bytes bytes(2 + pick_size(0, 12), pick_octet(0, 255));
  bytes[0] = type;
  bytes[1] = static_cast<std::uint8_t>(bytes.size() - 2);
  return bytes;
}

void add_sub_tlv(Bytes& tlv, ByteView sub_tlv) {
  append_bytes(tlv, sub_tlv);
  tlv[1] = static_cast<std::uint8_t>(tlv.size() - 2);
}

// Random messages in one packet, cut into TLVs that a property can tamper with.
struct Sample {
  Address source = pick_address(pick_family());
  std::vector<Message> messages = pick_list(pick_message, 0.3);
  std::vector<Bytes> tlvs;

  Sample() {
    for (const Bytes& packet : packets_of(messages, source, 0xffff)) {
      for (const Tlv& tlv : decode(packet, source)) tlvs.emplace_back(tlv.bytes.begin(), tlv.bytes.end());
    }
  }

  Bytes packet(ByteView trailer = {}) const {
    Bytes packet{packet_magic, packet_version, 0, 0};
    for (const Bytes& tlv : tlvs) append_bytes(packet, tlv);
    store(packet, 2, static_cast<std::uint16_t>(packet.size() - packet_header_size));
    append_bytes(packet, trailer);
    return packet;
  }

  std::vector<std::string> decoded(ByteView trailer = {}) const {
    return meanings(messages_in(packet(trailer), source));
  }
};

RC_GTEST_PROP(CodecProperty, MessagesSurviveCompressionAtAnyPacketSize, ()) {
  const Sample sample;
  const auto max_size = pick_size(room_for_any_message, pick_from({128, 1500, 0xffff}));
  std::vector<Message> received;
  for (const Bytes& packet : packets_of(sample.messages, sample.source, max_size)) {
    RC_ASSERT(packet.size() <= max_size);
    RC_ASSERT(Decoder(packet, sample.source).defect() == HeaderDefect::none);
    for (const Message& message : messages_in(packet, sample.source)) received.push_back(message);
  }
  RC_ASSERT(meanings(received) == meanings(sample.messages));
}

RC_GTEST_PROP(CodecProperty, AMessageThatDoesNotFitLeavesNoTrace, ()) {
  const Sample sample;
  Encoder encoder(sample.source, pick_size(0, 200));
  std::vector<Message> fitted;
  for (const Message& message : sample.messages) {
    if (std::visit([&](const auto& tlv) { return encoder.add(tlv); }, message)) fitted.push_back(message);
  }
  RC_ASSERT(meanings(messages_in(encoder.packet(), sample.source)) == meanings(fitted));
}

RC_GTEST_PROP(CodecProperty, PaddingAndWhatIsUnknownButOptionalChangeNothing, ()) {
  Sample sample;
  for (Bytes& tlv : sample.tlvs) {
    for (auto count = pick(0, 2); count > 0; --count) {
      add_sub_tlv(tlv, pick_framed(pick_from<std::uint8_t>({0, 1, 2, pick_octet(4, 127)})));
    }
    if (pick_flag()) append_bytes(tlv, pick_framed(pick_from<std::uint8_t>({0, 1, pick_octet(11, 255)})));
  }
  Bytes trailer;
  for (const Bytes& tlv : sample.tlvs) append_bytes(trailer, tlv);
  RC_ASSERT(sample.decoded(pick_flag() ? trailer : Bytes{}) == meanings(sample.messages));
}

// RFC 9079 section 6 and RFC 9229 section 5.
RC_GTEST_PROP(CodecProperty, AReceiverWithoutTheExtensionsMissesOnlyTheirTlvs, ()) {
  const Sample sample;
  const Extensions known{false, pick_flag(), pick_flag()};
  std::vector<Message> expected = sample.messages;
  std::erase_if(expected, [&](const Message& message) {
    const auto* update = std::get_if<Update>(&message);
    const bool via_v6 =
        update != nullptr && !update->is_retraction() && update->prefix->family() != update->next_hop->family;
    const auto is_specific = [](const auto& tlv) {
      if constexpr (requires { tlv.source_prefix; }) return tlv.source_prefix.has_value();
      return false;
    };
    return (via_v6 && !known.v4_via_v6) || (std::visit(is_specific, message) && !known.source_specific);
  });
  RC_ASSERT(meanings(messages_in(sample.packet(), sample.source, known)) == meanings(expected));
}

// RFC 8966 section 4.5: later Updates still get their prefix, router-id and next hop from such a TLV.
RC_GTEST_PROP(CodecProperty, ParserStateSurvivesIgnoredTlvs, ()) {
  Sample sample;
  std::vector<Message> expected;
  auto message = sample.messages.begin();
  for (Bytes& tlv : sample.tlvs) {
    const TlvType type{tlv[0]};
    const bool voided = pick_flag();
    if (voided) add_sub_tlv(tlv, pick_flag() ? Bytes{1, 200} : pick_framed(pick_octet(129, 255)));
    if (type == TlvType::router_id || type == TlvType::next_hop) continue;
    if (!voided) expected.push_back(*message);
    ++message;
  }
  RC_ASSERT(sample.decoded() == meanings(expected));
}

}  // namespace
}  // namespace babel::test
