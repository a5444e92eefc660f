// How a scripted neighbour takes part in MAC authentication (RFC 8967). It checks nothing that it receives:
// that is for the monitor.

#include "conformance/script/scripted_neighbour.hpp"
#include "conformance/script/signing.hpp"

namespace babelspec::script {

RawTlv ScriptedNeighbour::pc() { return script::pc(signer.counter++, signer.index); }

RawTlv ScriptedNeighbour::mac_for(const RawPacket& packet, const KeySetup& key) const {
  const Bytes payload = packet.bytes();
  return mac(mac_of(key, envelope(packet, payload)));
}

RawPacket ScriptedNeighbour::sealed(RawPacket packet) const {
  std::vector<RawTlv> macs(signer.keys.size());
  std::ranges::transform(signer.keys, macs.begin(),
                         [&](const KeySetup& key) { return mac_for(packet, key); });
  packet.trailer.insert(packet.trailer.begin(), macs.begin(), macs.end());
  packet.as_is = true;
  return packet;
}

RawPacket ScriptedNeighbour::sign(RawPacket packet) {
  packet = completed(packet);
  // Where lengths lie, a PC at the end might be lost, and the packet dropped for that instead.
  const bool lies = packet.body_length || std::ranges::any_of(packet.body, [](const RawTlv& each) {
                      return each.claimed_length.has_value();
                    });
  const RawTlv counter = pc();
  packet.body.insert(lies ? packet.body.begin() : packet.body.end(), counter);
  if (packet.body_length) *packet.body_length += static_cast<std::uint16_t>(counter.bytes().size());
  return sealed(packet);
}

std::size_t ScriptedNeighbour::overhead() const {
  if (signer.keys.empty()) return 0;
  return sealed({{script::pc(0, signer.index)}}).bytes().size() - packet_header_size;
}

void ScriptedNeighbour::answer(const ChallengeRequest& request) {
  // After a moment, or a target that challenges every reply would bring time to a stop.
  stage_.network().at(stage_.now() + 1ms, [this, reply = challenge_reply(request.nonce)] {
    transmit({.body = {reply}, .unicast = true});
    ++challenges_answered_;
  });
}

bool ScriptedNeighbour::authenticate() {
  const auto answered = [this, before = challenges_answered_] { return challenges_answered_ > before; };
  // The target limits its challenges, so it may pass over an attempt.
  for (int attempt = 0; attempt < 20 && !answered(); ++attempt) {
    transmit({});
    stage_.wait_until(stage_.now() + 500ms, answered);
  }
  stage_.wait_until(stage_.now() + stage_.tolerance());
  return answered();
}

}  // namespace babelspec::script
