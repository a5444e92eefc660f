#include "reference/mac/challenges.hpp"

#include "reference/mac/signature.hpp"
#include "reference/wire/encoder.hpp"

namespace babel {
namespace {

// Waiting for company would only lose more packets.
void send_alone(ProtectedInterface& interface, const Address& destination, const auto& tlv) {
  Encoder encoder(interface.own_address, packet_header_size + 2 + max_nonce_size);
  encoder.add(tlv);
  interface.send({.source = interface.own_address, .destination = destination, .payload = encoder.packet()});
}

}  // namespace

// Section 4.3.1.1. Packets that were in flight with the last challenge cause no other: its nonce would be
// lost.
void challenge(ProtectedInterface& interface, Sender& sender) {
  if (!sender.waiting_since && interface.now >= sender.next_challenge_allowed)
    sender.waiting_since = interface.now;
  send_due_challenge(interface);
}

// The one that has waited longest goes first, so that replayed packets cannot keep a neighbour from its turn.
void send_due_challenge(ProtectedInterface& interface) {
  if (interface.now < interface.next_challenge_allowed) return;
  const auto first = std::ranges::min_element(
      interface.senders, {}, [](const auto& entry) { return entry.second.waiting_since.value_or(never); });
  if (first == interface.senders.end() || !first->second.waiting_since) return;

  auto& [address, sender] = *first;
  sender.waiting_since.reset();
  sender.nonce = interface.fresh(own_nonce_size);
  sender.challenge_expiry = interface.now + interface.config.challenge_timeout;
  sender.next_challenge_allowed = interface.next_challenge_allowed =
      interface.now + interface.config.challenge_interval;
  ++interface.counters.challenges_sent;
  send_alone(interface, address, ChallengeRequest{sender.nonce});
}

// Section 4.3.1.2.
void reply_to_challenge(ProtectedInterface& interface, Sender& sender, const Datagram& datagram,
                        const ChallengeRequest& request) {
  if (datagram.destination.is_multicast() || interface.now < sender.next_reply_allowed) return;
  sender.next_reply_allowed = interface.now + interface.config.reply_interval;
  ++interface.counters.replies_sent;
  send_alone(interface, datagram.source, ChallengeReply{request.nonce});
}

// Section 4.3.1.3. A nonce is no secret, so a plain comparison will do.
bool accept_challenge_reply(const ProtectedInterface& interface, Sender& sender,
                            const ChallengeReply& reply) {
  if (interface.now >= sender.challenge_expiry || !std::ranges::equal(reply.nonce, sender.nonce))
    return false;
  sender.challenge_expiry = Instant::min();
  sender.waiting_since.reset();
  return true;
}

}  // namespace babel
