#include "reference/mac/signature.hpp"

#include <openssl/crypto.h>

#include "reference/wire/decoder.hpp"
#include "reference/wire/encoder.hpp"

namespace babel {
namespace {

std::size_t end_of_body(ByteView packet) { return packet_header_size + load<std::uint16_t>(packet, 2); }

// Section 6.1. The trailer is framed as sub-TLVs are, so the body need not be parsed before it is trusted.
std::vector<ByteView> macs_in_trailer(const Datagram& datagram) {
  std::vector<ByteView> macs;
  if (Decoder(datagram.payload, datagram.source).defect() != HeaderDefect::none) return macs;
  SubTlvReader trailer(datagram.payload.subspan(end_of_body(datagram.payload)));
  while (const auto tlv = trailer.next()) {
    if (TlvType{tlv->bytes[0]} == TlvType::mac && !tlv->overruns) macs.push_back(tlv->body);
  }
  return macs;
}

bool equal_in_constant_time(ByteView a, ByteView b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace

// Section 4.1.
Bytes pseudo_header(const Datagram& datagram) {
  Bytes header;
  append_bytes(header, datagram.source.bytes());
  append(header, datagram.source_port);
  append_bytes(header, datagram.destination.bytes());
  append(header, datagram.destination_port);
  return header;
}

Bytes compute_mac(const MacKey& key, const Datagram& datagram) {
  return key.mac({pseudo_header(datagram), datagram.payload.first(end_of_body(datagram.payload))});
}

// Section 4.2.
Bytes sign(const Datagram& datagram, const PacketCounter& counter, std::span<const MacKey> keys) {
  Encoder encoder(datagram.source, datagram.payload.size() + signing_overhead(counter.index.size(), keys));
  encoder.add_body_of(datagram.payload);
  encoder.add(counter);
  Datagram covered = datagram;
  covered.payload = encoder.packet();
  for (const MacKey& key : keys) encoder.add(Mac{compute_mac(key, covered)});
  return {encoder.packet().begin(), encoder.packet().end()};
}

std::size_t signing_overhead(std::size_t index_size, std::span<const MacKey> keys) {
  constexpr std::size_t type_and_length = 2;
  std::size_t size = type_and_length + sizeof PacketCounter::counter + index_size;
  for (const MacKey& key : keys) size += type_and_length + mac_size(key.algorithm());
  return size;
}

// Section 4.3, the first step.
MacTest test_mac(const Datagram& datagram, std::span<const MacKey> keys) {
  const std::vector<ByteView> received = macs_in_trailer(datagram);
  if (received.empty()) return {};
  for (const MacKey& key : keys) {
    const Bytes computed = compute_mac(key, datagram);
    const auto matches = [&](ByteView mac) { return equal_in_constant_time(mac, computed); };
    if (std::ranges::any_of(received, matches)) return {true, &key};
  }
  return {true, nullptr};
}

}  // namespace babel
