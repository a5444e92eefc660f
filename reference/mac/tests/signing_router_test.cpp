// A router whose transport is an authenticator.

#include <gtest/gtest.h>

#include "reference/mac/tests/guarded.hpp"

namespace babel::test {
namespace {

class SigningRouter : public testing::Test, public Rig {
 protected:
  SigningRouter() : Rig({.source_specific = true}) {
    for (std::uint8_t n = 0; n < 8; ++n) keys.push_back(numbered_key(n));
    authenticator.configure(0, {keys});
    router().add_interface(0, {}, {.link_local = host_address(1), .mtu = 576});
  }

  struct Wire : Transport {
    void send(InterfaceId /*interface*/, const Datagram& datagram) override {
      sent.emplace_back(datagram.payload.begin(), datagram.payload.end());
    }
    std::vector<Bytes> sent;
  } wire;
  std::vector<MacKey> keys;
  SeededRandom random{2};
  Authenticator authenticator{*this, wire, random};

 private:
  void send(InterfaceId id, const Datagram& datagram) override { authenticator.send(id, datagram); }
  std::size_t overhead(InterfaceId id) override { return authenticator.overhead(id); }
  bool admit(InterfaceId id, const Address& own, const Datagram& datagram) override {
    return authenticator.admit(id, own, datagram);
  }
};

TEST_F(SigningRouter, FullPacketsLeaveRoomForEveryMacAndAreSignedAfterTheirTimestamp) {
  for (std::size_t n = 0; n < 200; ++n) router().originate_from(numbered_prefix(n), numbered_prefix(n + 1));
  run_for(5s);
  const std::size_t limit = max_packet_size(Family::ipv6, 576);
  EXPECT_GT(std::ranges::max(wire.sent, {}, &Bytes::size).size(), limit - 30);
  int stamped = 0;
  for (const Bytes& packet : wire.sent) {
    const auto tlvs = decode(packet, {});
    if (const auto* hello = tlvs.front().accepted<Hello>())
      stamped += hello->timestamp != Timestamp{} ? 1 : 0;
    EXPECT_LE(packet.size(), limit);
    const Datagram datagram{
        .source = host_address(1), .destination = multicast_group(Family::ipv6), .payload = packet};
    for (const MacKey& key : keys) EXPECT_EQ(test_mac(datagram, {&key, 1}).key, &key);
  }
  EXPECT_GT(stamped, 0);
}

TEST_F(SigningRouter, ASenderBecomesANeighbourOnlyOnceItIsAuthentic) {
  const Signer forger{.keys = {numbered_key(9)}};
  for (const Signer& sender : {forger, Signer{}}) {
    hear(0, sender.datagram(sender.packet(1, Hello{}, Peer{0, sender.address}.update(numbered_prefix(1)))));
  }
  EXPECT_TRUE(router().neighbours().empty());
  EXPECT_TRUE(router().routes().empty());
  ASSERT_EQ(wire.sent.size(), 1);

  const ByteView nonce = std::get<ChallengeRequest>(decode(wire.sent.front(), {}).front().body).nonce;
  hear(0, Signer{}.datagram(Signer{}.packet(2, ChallengeReply{nonce}, Hello{})));
  EXPECT_EQ(router().neighbours().size(), 1);
  EXPECT_EQ(router().counters().tlvs_ignored, 0);
}

TEST_F(SigningRouter, ItsOwnPacketsAndStrangersAreNotChallenged) {
  for (const Signer& sender : {Signer{host_address(1)}, Signer{numbered_prefix(1).address}}) {
    hear(0, sender.datagram(sender.packet(1)));
  }
  EXPECT_EQ(authenticator.status().at(0).senders, 0);
}

}  // namespace
}  // namespace babel::test
