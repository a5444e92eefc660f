// Faults in challenges, and in forgetting a neighbour (RFC 8967).

#include "conformance/certify/tests/faults/arrivals.hpp"

namespace babelspec::faults {
namespace {

// `match` is given the nonce of a reply and the last one that was sent, to whomever.
void compare_nonces(Rig& rig, const std::function<bool(const Bytes&, const Bytes&)>& match) {
  const auto last = std::make_shared<Bytes>();
  rig.signed_out<ChallengeRequest>([last](auto& request, Item&) { *last = copied(request.nonce); });
  also_admit(rig, [last, match](const Arrival& it) {
    const auto* reply = it.find<ChallengeReply>();
    return it.is_signed && reply != nullptr && match(copied(reply->nonce), *last);
  });
}

// Drops the replies to the requests in such packets.
void leave_unanswered(Rig& rig, const std::function<bool(const Packet&)>& test) {
  const auto muted = std::make_shared<bool>();
  rig.wiring.on_packet_in.emplace_back([muted, test](Packet& packet) { *muted = test(packet); });
  rig.signed_out<ChallengeReply>([muted](auto&, Item& item) { item.packet->dropped = *muted; });
}

void set_time(Rig& rig, Duration MacConfig::* setting, Duration value) {
  rig.wiring.mac = [=](MacConfig& config) { config.*setting = value; };
}

// A neighbour's Index lasts for 5 minutes from any signed packet that passes `test`.
void prolong_by(Rig& rig, const std::function<bool(const Step&)>& test) {
  judge_steps(rig, [&rig, test, renewed = Instant()](const Step& step) mutable {
    const bool alive = rig.time() < renewed + 5min;
    if (step.arrival.admitted || test(step)) renewed = rig.time();
    return step.arrival.admitted || (alive && step.same_index() && step.counter > step.highest);
  });
}

}  // namespace

FAULT("sends its challenges to the multicast group once it has a neighbour",
      "8967/4.3.1.1/challenge-is-prompt 8967/4.3.1/sent-challenges-unicast") {
  rig.signed_out<ChallengeRequest>([&rig](auto&, Item& item) {
    if (rig.time() > Instant(10s)) item.packet->datagram.destination = multicast_group(Family::ipv6);
  });
}

FAULT("keeps challenges and replies for its next Update",
      "8967/4.3.1.1/challenge-is-prompt 8967/4.3.1.2/challenge-answered 8967/4.3.1.2/reply-goes-first") {
  rig.wiring.on_signed_out = [&rig](Packet& packet) {
    const bool challenge = packet.find<ChallengeRequest>() != nullptr && rig.time() > Instant(10s);
    if (challenge || packet.find<ChallengeReply>() != nullptr) packet.delay = 8s;
  };
}

FAULT("challenges nobody while a challenge is outstanding",
      "8967/4.3.1.1/unanswered-challenge 8967/4.3.1.1/limit-starves") {
  rig.signed_out<ChallengeRequest>(
      [count = 0](auto&, Item& item) mutable { item.packet->dropped = ++count > 2; });
}

FAULT("does not limit its challenges", "8967/4.3.1.1/challenges-rate-limited 8967/4.3.1.1/limit-holds") {
  set_time(rig, &MacConfig::challenge_interval, 1us);
}

FAULT("allows ten challenges a second", "8967/4.3.1.1/challenges-rate-limited") {
  set_time(rig, &MacConfig::challenge_interval, 100ms);
}

FAULT("does not limit its replies", "8967/4.3.1.2/replies-") {
  set_time(rig, &MacConfig::reply_interval, 1us);
}

FAULT("limits its replies for all peers together", "8967/4.3.1.2/limit-is-per-peer") {
  rig.signed_out<ChallengeReply>([&rig, last = Instant()](auto&, Item& item) mutable {
    item.packet->dropped = rig.time() < std::exchange(last, rig.time()) + 300ms;
  });
}

FAULT("keeps a nonce for 3 s", "8967/4.3.1.1/nonce-kept") {
  set_time(rig, &MacConfig::challenge_timeout, 3s);
}
FAULT("keeps a nonce for 300 s", "8967/4.3.1.3/late-reply") {
  set_time(rig, &MacConfig::challenge_timeout, 300s);
}

FAULT("sends nonces of 200 octets after its first", "8967/4.3.1.1/nonce-kept 8967/6.3/sent-nonce-fits") {
  rig.signed_out<ChallengeRequest>([&rig](auto&, Item& item) {
    if (rig.time() > Instant(10s)) item.raw.body.resize(200);
  });
}

FAULT("answers with a nonce as long as its own",
      "8967/6.3/empty- 8967/6.3/shortest- 8967/6.3/zero- 8967/6.3/longest- 8967/4.3.1.2/sent-replies") {
  rig.signed_out<ChallengeReply>([](auto&, Item& item) { item.raw.body.resize(8); });
}

FAULT("copies any nonce into 192 octets", "8967/6.3/oversized-") {
  rig.in<ChallengeRequest>([](auto& request, Item&) {
    if (request.nonce.size() > 192) Rig::crash();
  });
}

FAULT("answers challenges only in packets that it accepts", "8967/4.3.1.2/stranger-answered") {
  leave_unanswered(rig, [&rig](const Packet& packet) {
    const std::vector<Address> known = rig.authenticator()->status().at(packet.interface).authenticated;
    return std::ranges::count(known, packet.datagram.source) == 0;
  });
}

FAULT("answers a challenge only if it is alone in its packet",
      "8967/4.3.1.2/challenge-found 8967/4.3.1.2/one-of-several 8967/4.3.1.2/challenge-with-reply") {
  leave_unanswered(rig, [](const Packet& packet) { return packet.items.size() > 2; });
}

FAULT("answers a multicast challenge", "8967/4.3.1.2/multicast-challenge") {
  rig.in<ChallengeRequest>([&rig](auto& request, Item& item) {
    if (item.packet->multicast())
      rig.emit(item.packet->interface, {{challenge_reply(request.nonce)}}, {}, item.packet->datagram.source);
  });
}

FAULT("stores the Index that drew the challenge", "8967/4.3.1.3/reply-brings") {
  judge_steps(rig, [challenged = Bytes()](const Step& step) mutable {
    if (!step.arrival.admitted) challenged = step.index;
    return step.arrival.admitted && step.index == challenged;
  });
}

FAULT("takes any reply for the right one",
      "8967/4.3.1.3/wrong-nonce- 8967/4.3.1.3/unasked-reply 8967/4.3.1.3/spent-nonce") {
  compare_nonces(rig, [](const Bytes&, const Bytes&) { return true; });
}

FAULT("compares nonces as far as the shorter goes",
      "8967/4.3.1.3/wrong-nonce-shorter 8967/4.3.1.3/wrong-nonce-longer 8967/4.3.1.3/wrong-nonce-empty") {
  compare_nonces(rig, [](const Bytes& given, const Bytes& sent) {
    const auto [here, there] = std::ranges::mismatch(given, sent);
    return here == given.end() || there == sent.end();
  });
}

FAULT("keeps one nonce for all neighbours, and never discards it",
      "8967/4.3.1.3/nonce-belongs 8967/4.3.1.3/reply-counts-once") {
  compare_nonces(rig, std::equal_to());
}

FAULT("discards its nonce at a wrong reply", "8967/4.3.1.3/wrong-reply-spares") {
  refuse(rig, [replies = 0](const Arrival& it) mutable {
    return it.find<ChallengeReply>() != nullptr && ++replies > 2;
  });
}

FAULT("keeps an Index for a day", "8967/4.4/silent- 8967/4.4/forgotten-") {
  set_time(rig, &MacConfig::expiry, 24h);
}

FAULT("renews an Index when it challenges", "8967/4.4/failed-challenges") {
  prolong_by(rig, [](const Step& step) { return !step.same_index(); });
}

FAULT("renews an Index with every packet that has it", "8967/4.4/replays-") {
  prolong_by(rig, [](const Step& step) { return step.same_index(); });
}

FAULT("lets an Index expire between two Hellos", "8967/4.4/steady-") {
  set_time(rig, &MacConfig::expiry, 2s);
}

}  // namespace babelspec::faults
