#include <gtest/gtest.h>

#include "reference/wire/datagram.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

using namespace std::chrono_literals;

TEST(Seqno, OrderWrapsAndIsPartial) {
  EXPECT_EQ(Seqno{65535} + 1, Seqno{0});
  EXPECT_TRUE(Seqno{65535} < Seqno{0});
  EXPECT_TRUE(Seqno{0} < Seqno{32767});
  EXPECT_FALSE(Seqno{0} < Seqno{32768});
  EXPECT_FALSE(Seqno{32768} < Seqno{0});
  EXPECT_FALSE(Seqno{7} < Seqno{7});
}

TEST(Timestamp, DifferencesCrossTheWrap) {
  EXPECT_EQ(Timestamp{5} - Timestamp{0xfffffffb}, 10us);
  EXPECT_EQ(Timestamp{0xfffffffb} - Timestamp{5}, -10us);
  EXPECT_EQ(Timestamp::of(Instant(timestamp_period + 3us)), Timestamp{3});
}

TEST(Metric, SumsSaturate) {
  EXPECT_EQ(Metric{65000} + Metric{534}, Metric{65534});
  EXPECT_EQ(Metric{65000} + Metric{1000}, infinity);
}

TEST(Interval, RoundsUpAndStaysFinite) {
  EXPECT_EQ(Interval::of(11ms).centiseconds, 2);
  EXPECT_EQ(Interval::of(1h).centiseconds, 0xfffe);
}

TEST(Prefix, ParsesPrintsAndCovers) {
  EXPECT_EQ(to_string(net("2001:db8::/32")), "2001:db8::/32");
  EXPECT_EQ(to_string(net("192.0.2.1")), "192.0.2.1/32");
  EXPECT_EQ(to_string(Prefix::of(ip("2001:db8::ffff:0:0:1"), 67)), "2001:db8:0:0:e000::/67");
  EXPECT_TRUE(net("0.0.0.0/0").covers(net("10.0.0.0/8")));
  EXPECT_FALSE(net("::/0").covers(net("10.0.0.0/8")));
  for (const char* text : {"", "10.0.0.1/8", "10.0.0.0/33", "::/", "::/1x", "host/0"}) {
    EXPECT_EQ(Prefix::parse(text), std::nullopt) << text;
  }
}

TEST(RouterId, Prints) { EXPECT_EQ(to_string(RouterId{0x0102030405060a0b}), "01:02:03:04:05:06:0a:0b"); }

TEST(Datagram, PacketSizeFollowsTheMtuWithinBounds) {
  EXPECT_EQ(max_packet_size(Family::ipv6, 1500), 1452);
  EXPECT_EQ(max_packet_size(Family::ipv4, 68), 512);
  EXPECT_EQ(max_packet_size(Family::ipv6, 100000), 65487);
}

}  // namespace
}  // namespace babel::test
