// Counters, challenges and MACs from one packet to the next (RFC 8967). Complete vantage only.

#include <algorithm>

#include "conformance/capture/describe.hpp"
#include "conformance/monitor/history.hpp"
#include "support/format.hpp"

namespace babelspec::monitor {
namespace {

babel::Bytes copy_of(babel::ByteView bytes) { return {bytes.begin(), bytes.end()}; }

// Returns whether the counter is new.
bool follow_counter(Scene& scene, const babel::PacketCounter& pc) {
  auto& counters = scene.sender.authentication.counters;
  const auto last = counters.find(copy_of(pc.index));
  if (last == counters.end()) {
    if (counters.size() < Authentication::most)
      counters[copy_of(pc.index)] = {scene.packet.frame, pc.counter};
    return true;
  }
  const bool greater = pc.counter > last->second.counter;
  const auto seen = [&] {
    return fmt::format("a PC of {} after one of {} with the same Index", pc.counter, last->second.counter);
  };
  scene.judge.check(Rule::counter_increases, greater, seen, last->second.frame);
  if (greater) last->second = {scene.packet.frame, pc.counter};
  return greater;
}

// Section 7 asks only that a nonce be new to its addressee. Sending an unanswered one again does no harm.
void follow_request(Scene& scene, const babel::ChallengeRequest& request) {
  Authentication& own = scene.sender.authentication;
  const babel::Address& addressee = scene.packet.datagram.destination;
  if (History* doubted = scene.network.find(scene.packet.link, addressee)) {
    doubted->authentication.proven_index.reset();
    doubted->upset = scene.network.disturbed = scene.packet.time;
  }
  if (own.challenges.size() >= Authentication::most) return;
  own.last_nonce_for[addressee] = copy_of(request.nonce);
  const Challenge& challenge =
      own.challenges.try_emplace({addressee, copy_of(request.nonce)}, Challenge{scene.packet.frame})
          .first->second;
  scene.judge.check(
      Rule::nonce_fresh, !challenge.answered,
      [&] { return fmt::format("a Challenge Request with a nonce that {} has answered before", addressee); },
      challenge.frame);
}

// Returns whether it answers the last challenge.
bool follow_reply(Scene& scene, const babel::ChallengeReply& reply) {
  const babel::Datagram& datagram = scene.packet.datagram;
  History* asker = scene.network.find(scene.packet.link, datagram.destination);
  if (asker == nullptr) return false;
  auto& challenges = asker->authentication.challenges;
  if (challenges.size() >= Authentication::most) return false;
  const babel::Bytes nonce = copy_of(reply.nonce);
  const auto asked = challenges.find({datagram.source, nonce});
  // To answer a multicast challenge is a fault of its own.
  const bool by_multicast = challenges.contains({babel::multicast_group(datagram.source.family), nonce});
  scene.judge.check(Rule::reply_nonce, asked != challenges.end() || by_multicast, [&] {
    return fmt::format("a Challenge Reply with a nonce of {} octets that {} never sent", nonce.size(),
                       datagram.destination);
  });
  return asked != challenges.end() && !std::exchange(asked->second.answered, true) &&
         asker->authentication.last_nonce_for[datagram.source] == nonce;
}

}  // namespace

bool follow_authentication(Scene& scene) {
  const Packet& packet = scene.packet;
  const babel::PacketCounter* first = nullptr;
  bool fresh = false;
  bool proves = false;
  for (const babel::Tlv& tlv : packet.tlvs) {
    if (const auto* pc = tlv.accepted<babel::PacketCounter>(); pc && first == nullptr) {
      first = pc;
      fresh = follow_counter(scene, *pc);
    } else if (const auto* request = tlv.accepted<babel::ChallengeRequest>()) {
      follow_request(scene, *request);
    } else if (const auto* reply = tlv.accepted<babel::ChallengeReply>()) {
      proves |= follow_reply(scene, *reply);
    }
  }
  const auto keys = scene.network.keys.find(packet.link);
  if (keys == scene.network.keys.end()) return false;
  const bool is_signed = keys->second(packet.datagram);
  scene.judge.check(Rule::signed_with_every_key, is_signed,
                    [&] { return capture::describe(packet.datagram); });

  std::optional<babel::Bytes>& proven = scene.sender.authentication.proven_index;
  if (is_signed && fresh && (proves || scene.sender.account->judged)) proven = copy_of(first->index);
  if (!is_signed || !fresh || proven != copy_of(first->index)) scene.upset_sender();
  return is_signed && fresh;
}

}  // namespace babelspec::monitor
