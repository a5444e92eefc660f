// Faults in sections 4 to 4.4: packets, TLVs and sub-TLVs.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

constexpr int optional_type = 112;

void on_header(Rig& rig, const std::function<void(Bytes&)>& tamper) {
  rig.wiring.on_bytes_in = [tamper](Bytes& bytes) {
    if (bytes.size() >= packet_header_size) tamper(bytes);
  };
}

std::size_t claimed_size(const Bytes& bytes) { return packet_header_size + load<std::uint16_t>(bytes, 2); }

void give_up_at(Rig& rig, TlvType type) {
  rig.in_any([type](Item& item) {
    if (item.raw.type == type) item.drop_rest();
  });
}

}  // namespace

FAULT("accepts any source port", "8966/4/wrong-source-port") {
  rig.wiring.on_packet_in.emplace_back([](Packet& packet) { packet.datagram.source_port = babel_port; });
}

FAULT("accepts any IPv6 source", "8966/4/global-source") {
  rig.wiring.on_packet_in.emplace_back([](Packet& packet) {
    Address& source = packet.datagram.source;
    if (source.family == Family::ipv6) store<std::uint16_t>(source.octets, 0, 0xfe80);
  });
}

FAULT("accepts any IPv4 source", "8966/4/off-link-ipv4") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) { addresses.ipv4_plen = 0; };
}

FAULT("has a buffer of 1400 octets", "8966/4/full-packet 8966/4/jumbo-frame") {
  rig.wiring.on_bytes_in = [](Bytes& bytes) { bytes.resize(std::min<std::size_t>(bytes.size(), 1400)); };
}

FAULT("takes every MTU for 1500", "8966/4/small-mtu 8966/4/sent-packets-fit-mtu") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) { addresses.mtu = 1500; };
}

FAULT("sends small packets", "8966/4/packets-filled") {
  rig.wiring.addresses = [](InterfaceAddresses& addresses) { addresses.mtu = 600; };
}

FAULT("does not pace", "8966/3.1/packets-paced") { rig.config().router.pacing = 0us; }

FAULT("accepts any Magic", "8966/4.2/bad-magic") {
  on_header(rig, [](Bytes& bytes) { bytes[0] = packet_magic; });
}

FAULT("accepts older versions", "8966/4.2/older-version") {
  on_header(rig, [](Bytes& bytes) { bytes[1] = std::max(bytes[1], packet_version); });
}

FAULT("accepts newer versions", "8966/4.2/newer-version") {
  on_header(rig, [](Bytes& bytes) { bytes[1] = std::min(bytes[1], packet_version); });
}

FAULT("crashes on a runt", "8966/4.2/runt") {
  rig.wiring.on_bytes_in = [](Bytes& bytes) {
    if (bytes.size() < packet_header_size) Rig::crash();
  };
}

FAULT("reads past the datagram", "8966/4.2/body-ends-with-datagram") {
  on_header(rig, [buffer = Bytes(10'000)](Bytes& bytes) mutable {
    std::ranges::copy(bytes, buffer.begin());
    bytes.assign(buffer.begin(),
                 buffer.begin() + static_cast<int>(std::max(claimed_size(bytes), bytes.size())));
  });
}

FAULT("reads the trailer as body", "8966/4.2/trailer-tlvs 8966/4.3/tlv-ends-with-body") {
  on_header(rig, [](Bytes& bytes) {
    store(bytes, 2, static_cast<std::uint16_t>(bytes.size() - packet_header_size));
  });
}

FAULT("refuses a packet with a trailer", "8966/4.2/padded-trailer 8966/4.2/broken-trailer") {
  on_header(rig, [](Bytes& bytes) {
    if (claimed_size(bytes) < bytes.size()) bytes.clear();
  });
}

FAULT("gives up at an unknown TLV", "8966/4.3/unknown-tlv-skipped 8966/4.3/empty-and-longest") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::unknown_type) item.drop_rest();
  });
}

FAULT("skips the header only of a TLV that it does not need",
      "8966/4.3/unknown-tlv-not-looked-into 8966/4.6.2/padn-content") {
  rig.in<Opaque>([](auto&, Item& item) {
    const Bytes body = item.raw.body;
    if (body.size() > 2 && body[0] == 8) item.raw = tlv(8, {body.begin() + 2, body.end()});
  });
}

FAULT("reads a prefix past its TLV", "8966/4.3/short-update") {
  rig.in<Update>([](auto&, Item& item) {
    if (item.tlv.ignored == Ignored::too_short) item.raw.body.push_back(1);
  });
}

FAULT("crashes on a short TLV", "8966/4.3/truncated-tlvs") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::too_short) Rig::crash();
  });
}

FAULT("gives up at Pad1", "8966/4.6.1/") { give_up_at(rig, TlvType::pad1); }

FAULT("gives up at PadN", "8966/4.6.2/padn-skipped") { give_up_at(rig, TlvType::padn); }

FAULT(
    "takes every unknown sub-TLV for mandatory",
    "8966/4.4/optional- 8966/4.4/type-127 8966/4.4/longest-sub-tlv 8966/4.6.7/sub-tlvs 8966/4.6.8/sub-tlvs") {
  rig.in_any([](Item& item) { item.dropped = item.has_sub_tlv(optional_type) || item.has_sub_tlv(127); });
}

FAULT("knows no mandatory bit", "8966/4.4/mandatory-sub-tlv-voids- 8966/4.4/types-129") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::unknown_mandatory_sub_tlv) item.set_sub_tlvs({});
  });
}

FAULT("reads the first sub-TLV only",
      "8966/4.4/later-mandatory 9616/6.1/timestamp-after- 9616/6.2/timestamp-after-") {
  rig.in_any([](Item& item) {
    if (!item.tlv.sub_tlvs.empty()) item.set_sub_tlvs({item.sub_tlvs().front()});
  });
}

FAULT("knows no padding sub-TLVs", "8966/4.7/") {
  rig.in_any([](Item& item) { item.dropped = item.has_sub_tlv(0) || item.has_sub_tlv(1); });
}

FAULT("looks for sub-TLVs within sub-TLVs", "8966/4.4/sub-tlv-not-looked-into") {
  rig.in_any([](Item& item) {
    item.dropped =
        item.has_sub_tlv(optional_type) && item.tlv.sub_tlvs.size() > 2 && item.tlv.sub_tlvs[2] == 240;
  });
}

FAULT("gives up at a mandatory sub-TLV", "8966/4.4/mandatory-sub-tlv-spares") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::unknown_mandatory_sub_tlv) item.drop_rest();
  });
}

FAULT("crashes on a long sub-TLV", "8966/4.4/overrunning") {
  rig.in_any([](Item& item) {
    if (item.tlv.ignored == Ignored::sub_tlv_overruns) Rig::crash();
  });
}

}  // namespace babelspec::faults
