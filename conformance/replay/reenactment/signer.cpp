#include "conformance/replay/reenactment/signer.hpp"

#include <algorithm>

#include "reference/mac/signature.hpp"
#include "reference/wire/encoder.hpp"

namespace babelspec::replay {

using Algorithm = testbed::KeySetup::Algorithm;

Signer::Signer(Algorithm algorithm)
    : setup_(testbed::KeySetup::numbered(1, algorithm)),
      key_(algorithm == Algorithm::blake2s ? babel::MacAlgorithm::blake2s128
                                           : babel::MacAlgorithm::hmac_sha256,
           setup_.secret) {}

babel::Bytes Signer::sign(const monitor::Speaker& speaker, const babel::Datagram& datagram) {
  const babel::ByteView sent = datagram.payload;
  if (!monitor::has_babel_header(sent, 0)) return {sent.begin(), sent.end()};
  const babel::ByteView covered = sent.first(babel::packet_header_size + babel::load<std::uint16_t>(sent, 2));
  babel::Decoder decoder(covered, datagram.source, babel::all_extensions);
  while (const babel::Tlv* tlv = decoder.next()) {
    const auto* pc = tlv->accepted<babel::PacketCounter>();
    if (pc == nullptr) continue;
    Counter& known = counters_[speaker];
    if (pc->counter >= known.value || !std::ranges::equal(pc->index, known.index))
      known = {pc->counter, {pc->index.begin(), pc->index.end()}};
    break;
  }
  const babel::Bytes mac = compute_mac(key_, datagram);
  babel::Bytes payload(covered.begin(), covered.end());
  payload.insert(payload.end(),
                 {static_cast<std::uint8_t>(babel::TlvType::mac), static_cast<std::uint8_t>(mac.size())});
  babel::append_bytes(payload, mac);
  return payload;
}

bool Signer::has_signed(const babel::Datagram& datagram) const {
  return test_mac(datagram, {&key_, 1}).key != nullptr;
}

// It repeats the speaker's last counter, since the next may be in the capture. A right reply is accepted
// whatever its counter (RFC 8967 section 4.3).
std::optional<Signer::Reply> Signer::answer(const monitor::Packet& packet) const {
  constexpr std::size_t room = 512;
  const auto counter = counters_.find({packet.link, packet.datagram.destination});
  if (counter == counters_.end() || counter->second.index.size() > babel::max_index_size) return std::nullopt;
  for (const babel::Tlv& tlv : packet.tlvs) {
    const auto* request = tlv.accepted<babel::ChallengeRequest>();
    if (request == nullptr || request->nonce.size() > babel::max_nonce_size) continue;
    babel::Datagram datagram{.source = packet.datagram.destination, .destination = packet.datagram.source};
    babel::Encoder encoder(datagram.source, room);
    encoder.add(babel::ChallengeReply{request->nonce});
    Reply reply{datagram};
    datagram.payload = encoder.packet();
    reply.payload = babel::sign(datagram, {counter->second.value, counter->second.index}, {&key_, 1});
    return reply;
  }
  return std::nullopt;
}

}  // namespace babelspec::replay
