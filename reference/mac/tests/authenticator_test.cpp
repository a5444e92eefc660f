#include <gtest/gtest.h>

#include "reference/mac/tests/guarded.hpp"

namespace babel::test {
namespace {

const Signer friendly;
const Signer to_all{.destination = multicast_group(Family::ipv6)};

TEST(Authenticator, ANonceServesOnceAndFor30Seconds) {
  Guarded rig;
  EXPECT_FALSE(rig.admits(friendly, 1, ChallengeReply{}));
  const Bytes nonce = rig.nonces.at(friendly.address);
  EXPECT_FALSE(rig.admits(friendly, 2, ChallengeReply{Bytes(nonce.begin(), nonce.end() - 1)}));
  rig.run_for(30s - 1us);
  EXPECT_TRUE(rig.admits(friendly, 3, ChallengeReply{nonce}));
  EXPECT_FALSE(rig.admits(friendly, 3, ChallengeReply{nonce}));

  const Signer restarted{.index = {}};
  EXPECT_FALSE(rig.admits(restarted, 9));
  rig.run_for(30s);
  EXPECT_FALSE(rig.admits(restarted, 10, ChallengeReply{rig.nonces.at(friendly.address)}));
  EXPECT_TRUE(rig.admits(friendly, 4));
}

TEST(Authenticator, ChallengesAreLimitedOnTheInterfaceAndTakenInTurn) {
  Guarded rig;
  for (int round = 0; round < 90; ++round) {
    for (const std::uint32_t host : {2, 3, 4}) rig.admits({host_address(host)}, 1);
    rig.run_for(9ms);
  }
  EXPECT_EQ(rig.status().counters.challenges_sent, 3);
  EXPECT_EQ(rig.nonces.size(), 3);
}

TEST(Authenticator, RepliesAreLimitedForEachSenderAndOnlyForUnicast) {
  Guarded rig;
  rig.admits(to_all, 1, ChallengeRequest{});
  rig.admits(friendly, 1, ChallengeRequest{Bytes(193)});
  EXPECT_EQ(rig.status().counters.replies_sent, 0);
  for (int round = 0; round < 4; ++round) {
    for (const std::uint32_t host : {2, 3}) rig.admits({host_address(host)}, 1, ChallengeRequest{Bytes(192)});
    rig.run_for(150ms);
  }
  EXPECT_EQ(rig.status().counters.replies_sent, 4);
}

TEST(Authenticator, OnlyAcceptedPacketsKeepAnIndexAlive) {
  Guarded rig;
  ASSERT_TRUE(rig.befriend(friendly, 1));
  rig.run_for(5min - 1us);
  EXPECT_TRUE(rig.admits(friendly, 2));
  for (int minute = 0; minute < 5; ++minute) {
    EXPECT_FALSE(rig.admits(friendly, 2));
    EXPECT_FALSE(rig.admits({.index = {2}}, 3));
    rig.run_for(1min);
  }
  EXPECT_EQ(rig.status().senders, 0);
  EXPECT_FALSE(rig.admits(friendly, 3));
}

TEST(Authenticator, OnlyTheFirstCounterCounts) {
  Guarded rig;
  ASSERT_TRUE(rig.befriend(friendly, 1));
  EXPECT_FALSE(rig.admits(friendly, 2, PacketCounter{1, friendly.index}));
  EXPECT_TRUE(rig.admits(friendly, 1, PacketCounter{2, friendly.index}));
}

TEST(Authenticator, EachRelaxationAllowsItsOwnReordering) {
  for (const bool split : {false, true}) {
    for (const std::size_t window : {1, 128}) {
      Guarded rig({.split_counters = split, .window = window});
      ASSERT_TRUE(rig.befriend(friendly, 1));
      EXPECT_TRUE(rig.admits(friendly, 1000));
      EXPECT_EQ(rig.admits(to_all, 2), split);
      EXPECT_EQ(rig.admits(friendly, 873), window == 128);
      EXPECT_FALSE(rig.admits(friendly, 873));
      EXPECT_FALSE(rig.admits(friendly, 872));
    }
  }
}

TEST(Authenticator, ACounterThatOverflowsGetsAFreshIndex) {
  Guarded rig({.first_counter = 0xfffffffe});
  const auto send = [&] {
    rig.authenticator.send(0, friendly.datagram(Encoder({}, 4).packet()));
    const auto sent = std::get<PacketCounter>(decode(rig.last_sent, {}).at(0).body);
    EXPECT_EQ(rig.last_sent.size(), 4 + rig.authenticator.overhead(0));
    return std::pair(sent.counter, Bytes(sent.index.begin(), sent.index.end()));
  };
  const auto first = send();
  EXPECT_EQ(send(), std::pair(0xffffffffU, first.second));
  const auto third = send();
  EXPECT_EQ(third.first, 0);
  EXPECT_NE(third.second, first.second);
}

TEST(Authenticator, KeysChangeWithoutAChallenge) {
  Guarded rig;
  const Signer renewed{.keys = {numbered_key(1)}};
  ASSERT_TRUE(rig.befriend(friendly, 1));
  EXPECT_FALSE(rig.admits(renewed, 2));
  rig.authenticator.configure(0, {{numbered_key(0), numbered_key(1)}});
  EXPECT_TRUE(rig.admits(friendly, 3));
  EXPECT_TRUE(rig.admits(renewed, 4));
  rig.authenticator.configure(0, {{numbered_key(1)}});
  EXPECT_FALSE(rig.admits(friendly, 5));
  EXPECT_FALSE(rig.admits(renewed, 4));
  EXPECT_TRUE(rig.admits(renewed, 6));
  EXPECT_EQ(rig.status().counters.challenges_sent, 1);
}

TEST(Authenticator, WithoutVerifyingItStillTakesPart) {
  Guarded rig({.verify = false});
  EXPECT_TRUE(rig.admits({.keys = {}}, 1));
  EXPECT_TRUE(rig.admits({.keys = {numbered_key(1)}}, 1));
  EXPECT_TRUE(rig.admits(friendly, 1, ChallengeRequest{}));
  EXPECT_EQ(rig.status().counters.replies_sent, 1);
  EXPECT_EQ(rig.status().counters.challenges_sent, 1);
}

TEST(AuthenticatorLimit, APacketThatFailsTheMacTestLeavesNothing) {
  Guarded rig;
  const std::vector<MacKey> wrong{numbered_key(3)};
  for (std::uint32_t host = 2; host < 2002; ++host) {
    EXPECT_FALSE(rig.admits({host_address(host), host % 2 == 0 ? wrong : std::vector<MacKey>{}}, 1,
                            ChallengeRequest{}));
  }
  EXPECT_EQ(rig.status().counters.no_mac, 1000);
  EXPECT_EQ(rig.status().counters.wrong_mac, 1000);
  EXPECT_EQ(rig.status().senders, 0);
  EXPECT_EQ(rig.authenticator.next_deadline(), never);
  EXPECT_TRUE(rig.last_sent.empty());
}

TEST(AuthenticatorLimit, Senders) {
  Guarded rig({.max_senders = 100});
  ASSERT_TRUE(rig.befriend(friendly, 1));
  for (std::uint32_t host = 3; host < 2003; ++host) rig.admits({host_address(host), friendly.keys}, 1);
  EXPECT_EQ(rig.status().senders, 100);
  EXPECT_EQ(rig.status().counters.too_many_senders, 2000 - 99);
  EXPECT_TRUE(rig.admits(friendly, 2));
  rig.run_for(1min);
  EXPECT_EQ(rig.status().senders, 1);
}

}  // namespace
}  // namespace babel::test
