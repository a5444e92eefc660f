#include "conformance/script/signing.hpp"

#include "conformance/script/digests.hpp"
#include "reference/wire/decoder.hpp"

namespace babelspec::script {

using namespace testbed;

Bytes mac_of(const KeySetup& key, const Datagram& datagram) {
  Bytes text;
  append_bytes(text, datagram.source.bytes());
  append(text, datagram.source_port);
  append_bytes(text, datagram.destination.bytes());
  append(text, datagram.destination_port);
  const ByteView packet = datagram.payload;
  const std::size_t body = packet.size() < packet_header_size ? 0 : load<std::uint16_t>(packet, 2);
  append_bytes(text, packet.first(std::min(packet.size(), packet_header_size + body)));
  return key.algorithm == KeySetup::Algorithm::blake2s ? blake2s(key.secret, text, 16)
                                                       : hmac_sha256(key.secret, text);
}

bool is_signed_with(const KeySetup& key, const Datagram& datagram) {
  const Bytes expected = mac_of(key, datagram);
  Decoder decoder(datagram.payload, datagram.source, all_extensions);
  while (const Tlv* tlv = decoder.next()) {
    if (const auto* mac = tlv->accepted<Mac>(); mac && std::ranges::equal(mac->mac, expected)) return true;
  }
  return false;
}

}  // namespace babelspec::script
