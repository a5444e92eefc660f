#pragma once

// One authenticator, and senders that hold its key.

#include "reference/mac/authenticator.hpp"
#include "reference/mac/signature.hpp"
#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"

namespace babel::test {

inline MacKey numbered_key(std::uint8_t n) {
  return {mac_algorithms.at(n % mac_algorithms.size()), Bytes(32, n)};
}

struct Signer {
  Address address = host_address(2);
  std::vector<MacKey> keys{numbered_key(0)};
  Bytes index{1};
  Address destination = host_address(1);

  Bytes packet(std::uint32_t counter, const auto&... tlvs) const {
    Encoder encoder(address, 1024);
    (encoder.add(tlvs), ...);
    return sign(datagram(encoder.packet()), {counter, index}, keys);
  }
  Datagram datagram(ByteView payload) const {
    return {.source = address, .destination = destination, .payload = payload};
  }
};

class Guarded : Clock, Transport {
 public:
  explicit Guarded(MacConfig wanted = {}) : config(std::move(wanted)) {
    if (config.keys.empty()) config.keys = {numbered_key(0)};
    authenticator.configure(0, config);
  }

  bool admits(const Signer& from, std::uint32_t counter, const auto&... tlvs) {
    return admits_bytes(from, from.packet(counter, tlvs...));
  }
  bool admits_bytes(const Signer& from, ByteView packet) {
    return authenticator.admit(0, host_address(1), from.datagram(packet));
  }
  // Goes through a challenge.
  bool befriend(const Signer& from, std::uint32_t counter) {
    run_for(config.challenge_interval);
    return !admits(from, counter) && admits(from, counter, ChallengeReply{nonces[from.address]});
  }

  void run_for(Duration duration) {
    const Instant end = present + duration;
    while (authenticator.next_deadline() <= end) {
      present = std::max(present, authenticator.next_deadline());
      authenticator.run_timers();
    }
    present = end;
  }
  MacStatus status() const { return authenticator.status().at(0); }

  MacConfig config;
  Instant present{1h};
  SeededRandom random{1};
  Authenticator authenticator{*this, *this, random};
  Bytes last_sent;
  std::map<Address, Bytes> nonces;  // Of the last challenge to each.

 private:
  Instant now() override { return present; }
  void send(InterfaceId /*interface*/, const Datagram& datagram) override {
    last_sent.assign(datagram.payload.begin(), datagram.payload.end());
    for (const Tlv& tlv : decode(datagram.payload, datagram.source, all_extensions)) {
      if (const auto* request = tlv.accepted<ChallengeRequest>()) {
        nonces[datagram.destination].assign(request->nonce.begin(), request->nonce.end());
      }
    }
  }
};

}  // namespace babel::test
