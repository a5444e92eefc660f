#include "reference/mac/authentication.hpp"

#include "reference/mac/challenges.hpp"
#include "reference/mac/signature.hpp"
#include "reference/wire/decoder.hpp"

namespace babel {
namespace {

struct Preparsed {
  std::optional<PacketCounter> counter;
  bool challenge_succeeded = false;
};

// Only the first PC and the last Challenge Request count. An index or a nonce that is too long is ignored
// (sections 6.2 and 6.3).
Preparsed preparse(ProtectedInterface& interface, Sender& sender, const Datagram& datagram) {
  Preparsed found;
  std::optional<ChallengeRequest> last_request;
  Decoder decoder(datagram.payload, datagram.source, {.mac = true});
  while (const Tlv* tlv = decoder.next()) {
    if (const auto* counter = tlv->accepted<PacketCounter>()) {
      if (!found.counter && counter->index.size() <= max_index_size) found.counter = *counter;
    } else if (const auto* request = tlv->accepted<ChallengeRequest>()) {
      if (request->nonce.size() <= max_nonce_size) last_request = *request;
    } else if (const auto* reply = tlv->accepted<ChallengeReply>()) {
      found.challenge_succeeded |= accept_challenge_reply(interface, sender, *reply);
    }
  }
  if (last_request) reply_to_challenge(interface, sender, datagram, *last_request);
  return found;
}

}  // namespace

// Section 4.3.
Verdict authenticate(ProtectedInterface& interface, const Datagram& datagram) {
  const MacConfig& config = interface.config;

  // Until the MAC test is passed, nothing is stored and nothing is sent.
  const MacTest test = test_mac(datagram, config.keys);
  if (!test.has_mac) return &MacCounters::no_mac;
  if (test.key == nullptr) return &MacCounters::wrong_mac;

  if (!interface.senders.contains(datagram.source) && interface.senders.size() >= config.max_senders) {
    return &MacCounters::too_many_senders;
  }
  Sender& sender = interface.senders[datagram.source];

  const Preparsed packet = preparse(interface, sender, datagram);
  if (!packet.counter) return &MacCounters::no_counter;
  const auto& [counter, index] = *packet.counter;

  if (packet.challenge_succeeded) {
    sender.index.assign(index.begin(), index.end());
    sender.counters.emplace(config, counter);
  } else if (!sender.has_index(interface.now) || !std::ranges::equal(sender.index, index)) {
    challenge(interface, sender);
    return &MacCounters::unknown_index;
  } else if (!sender.counters->accept(config, datagram.destination, counter)) {
    return &MacCounters::replayed;
  }

  // Section 4.4: only a packet that is accepted keeps the index alive.
  sender.index_expiry = interface.now + config.expiry;
  return &MacCounters::authentic;
}

void discard_senders(ProtectedInterface& interface) {
  std::erase_if(interface.senders, [&](const auto& entry) {
    return !entry.second.waiting_since && entry.second.discard_time() <= interface.now;
  });
}

}  // namespace babel
