#include "reference/wire/encoder.hpp"

#include <gtest/gtest.h>

#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

Bytes encoded(const Encoder& encoder) { return {encoder.packet().begin(), encoder.packet().end()}; }

Update announcement(std::string_view prefix, std::uint64_t router_id, std::string_view next_hop = "fe80::1") {
  return {.interval = {1600},
          .seqno = {1},
          .metric = {2},
          .prefix = net(prefix),
          .router_id = RouterId{router_id},
          .next_hop = ip(next_hop)};
}

TEST(Encoder, StampsTheHelloAfterTheFact) {
  Encoder encoder(ip("fe80::1"), 512);
  encoder.add(Hello{.unicast = true, .seqno = {1}, .interval = {400}, .timestamp = Timestamp{}});
  encoder.add(Ihu{.rxcost = {96}, .interval = {1200}, .address = ip("fe80::2"), .echo = Echo{{1}, {2}}});
  encoder.stamp({0xdeadbeef});
  EXPECT_EQ(encoded(encoder), hex_packet("040c 8000 0001 0190 0304 deadbeef "
                                         "0518 0300 0060 04b0 0000000000000002 0308 00000001 00000002"));
}

TEST(Encoder, CompressesPrefixesRouterIdsAndNextHops) {
  Encoder encoder(ip("fe80::1"), 512);
  encoder.add(announcement("2001:db8:1::/48", 7));
  encoder.add(announcement("2001:db8:2::/48", 7));
  encoder.add(announcement("2001:db8:2::9/128", 9));
  encoder.add(announcement("10.0.0.0/8", 9, "192.0.2.1"));
  encoder.add(announcement("10.1.0.0/16", 9, "192.0.2.1"));
  EXPECT_EQ(encoded(encoder), hex_packet("060a 0000 0000000000000007 "
                                         "0810 0280 3000 0640 0001 0002 20010db80001 "
                                         "080b 0280 3005 0640 0001 0002 02 "
                                         "080b 02c0 800f 0640 0001 0002 09 "
                                         "0706 0100 c0000201 "
                                         "080b 0180 0800 0640 0001 0002 0a "
                                         "080b 0180 1001 0640 0001 0002 01"));
}

TEST(Encoder, ARetractionCarriesItsRouterIdAndNextHopOnlyIfAddedInFull) {
  Encoder encoder(ip("fe80::1"), 512);
  Update retraction = announcement("10.0.0.0/8", 7, "192.0.2.1");
  retraction.metric = infinity;
  encoder.add(retraction);
  encoder.add_in_full(retraction);
  EXPECT_EQ(encoded(encoder), hex_packet("080b 0180 0800 0640 0001 ffff 0a "
                                         "060a 0000 0000000000000007  0706 0100 c0000201 "
                                         "080a 0180 0801 0640 0001 ffff"));
}

TEST(Encoder, WildcardsRequestsAndAcknowledgments) {
  Encoder encoder(ip("fe80::1"), 512);
  encoder.add(Update{.interval = {1}, .metric = infinity});
  encoder.add(RouteRequest{});
  encoder.add(SeqnoRequest{.seqno = {5}, .hop_count = 64, .router_id = {7}, .prefix = net("10.0.0.0/8")});
  encoder.add(AckRequest{3, {100}});
  encoder.add(Ack{4});
  EXPECT_EQ(encoded(encoder), hex_packet("080a 0000 0000 0001 0000 ffff  0902 0000 "
                                         "0a0f 0108 0005 4000 0000000000000007 0a "
                                         "0206 0000 0003 0064  0302 0004"));
}

TEST(Encoder, AnUpdateThatDoesNotFitLeavesNoTrace) {
  Encoder encoder(ip("fe80::1"), 4 + 12 + 17);
  EXPECT_FALSE(encoder.add(announcement("2001:db8:1::/48", 7)));
  EXPECT_TRUE(encoder.empty());
  EXPECT_TRUE(encoder.add(announcement("2001:db8:100::/40", 7)));
  EXPECT_EQ(encoded(encoder),
            hex_packet("060a 0000 0000000000000007 080f 0280 2800 0640 0001 0002 20010db801"));
}

TEST(Encoder, SourcePrefixesAreNotCompressedAndNeverEmpty) {
  Encoder encoder(ip("fe80::1"), 512);
  encoder.add(Update{.metric = infinity, .prefix = net("::/0"), .source_prefix = net("2001:db8::/31")});
  encoder.add(RouteRequest{.prefix = net("10.0.0.0/8"), .source_prefix = net("11.0.0.0/8")});
  encoder.add(SeqnoRequest{{}, {5}, 64, {7}, net("::/0"), net("2000::/3")});
  encoder.add(RouteRequest{.prefix = net("::/0"), .source_prefix = net("::/0")});
  encoder.add(RouteRequest{.source_prefix = net("2000::/3")});
  EXPECT_EQ(encoded(encoder), hex_packet("0811 0280 0000 0000 0000 ffff 8005 1f 20010db8 "
                                         "0907 0108 0a 8002 08 0b "
                                         "0a12 0200 0005 4000 0000000000000007 8002 03 20 "
                                         "0902 0200  0902 0000"));
}

TEST(Encoder, V4ViaV6HasItsOwnDefaultPrefixAndImpliesNoRouterId) {
  Encoder encoder(ip("fe80::1"), 512);
  encoder.add(announcement("10.1.0.0/16", 7, "192.0.2.1"));
  encoder.add(announcement("10.1.0.9/32", 0x0a010009));
  encoder.add(announcement("10.1.1.0/24", 0x0a010009, "fe80::2"));
  EXPECT_EQ(encoded(encoder), hex_packet("060a 0000 0000000000000007  0706 0100 c0000201 "
                                         "080c 0180 1000 0640 0001 0002 0a01 "
                                         "060a 0000 000000000a010009 "
                                         "080e 0480 2000 0640 0001 0002 0a010009 "
                                         "070a 0300 0000000000000002 "
                                         "080b 0480 1802 0640 0001 0002 01"));
}

TEST(Encoder, AMacStartsTheTrailerAndEndsTheBody) {
  Encoder encoder(ip("fe80::1"), 512);
  EXPECT_FALSE(encoder.add(ChallengeReply{Bytes(256)}));
  encoder.add_body_of(hex_packet("0302 0004", "00"));
  encoder.add(ChallengeRequest{hex("aa")});
  encoder.add(ChallengeReply{});
  encoder.add(PacketCounter{1, hex("bbcc")});
  encoder.add(Mac{hex("dd")});
  EXPECT_FALSE(encoder.add(Ack{}));
  EXPECT_FALSE(encoder.add(announcement("::/0", 7)));
  encoder.add(Mac{hex("ee")});
  EXPECT_EQ(encoded(encoder), hex_packet("0302 0004 1201 aa 1300 1106 00000001 bbcc", "1001 dd 1001 ee"));
}

}  // namespace
}  // namespace babel::test
