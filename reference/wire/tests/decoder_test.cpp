#include "reference/wire/decoder.hpp"

#include <gtest/gtest.h>

#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

const std::string router_id_7 = "060a 0000 0000000000000007 ";

class Decoding : public testing::Test {
 protected:
  std::vector<Tlv> read(const std::string& body, std::string_view trailer = "", Extensions extensions = {}) {
    packet_ = hex_packet(body, trailer);
    return decode(packet_, ip("fe80::1"), extensions);
  }

  template <typename T>
  T last(const std::string& body, Extensions extensions = {}) {
    const Tlv tlv = read(body, "", extensions).back();
    EXPECT_EQ(tlv.ignored, Ignored::no) << to_string(tlv.ignored);
    return std::get<T>(tlv.body);
  }

 private:
  Bytes packet_;
};

TEST_F(Decoding, HeaderDefects) {
  const auto defect = [](std::string_view text) { return Decoder(hex(text), {}).defect(); };
  EXPECT_EQ(defect("2a02 0000"), HeaderDefect::none);
  EXPECT_EQ(defect("2a02 00"), HeaderDefect::too_short);
  EXPECT_EQ(defect("2b02 0000"), HeaderDefect::bad_magic);
  EXPECT_EQ(defect("2a03 0000"), HeaderDefect::bad_version);
  EXPECT_EQ(defect("2a02 0001"), HeaderDefect::body_overruns);
}

TEST_F(Decoding, KeepsOffsetsAcrossPaddingAndIntoTheTrailer) {
  const auto tlvs = read("00 01020000 0302 1234", "0302 5678 00");
  ASSERT_EQ(tlvs.size(), 5);
  EXPECT_EQ(tlvs[2].offset, 9);
  EXPECT_EQ(tlvs[2].accepted<Ack>()->opaque, 0x1234);
  EXPECT_EQ(tlvs[3].ignored, Ignored::misplaced);
  EXPECT_TRUE(tlvs[4].in_trailer);
  EXPECT_EQ(tlvs[4].ignored, Ignored::no);
}

TEST_F(Decoding, HelloTimestampsLongShortAndPadded) {
  const auto hello = last<Hello>("040c 8000 0102 0190 0304 00000005");
  EXPECT_TRUE(hello.unicast);
  EXPECT_EQ(hello.seqno, Seqno{0x102});
  EXPECT_EQ(hello.interval, Interval{400});
  EXPECT_EQ(hello.timestamp, Timestamp{5});
  EXPECT_EQ(last<Hello>("040d 0000 0001 0190 0305 00000005ff").timestamp, Timestamp{5});
  EXPECT_EQ(last<Hello>("0410 0000 0001 0190 00 010100 0304 00000005").timestamp, Timestamp{5});
  EXPECT_EQ(last<Hello>("040b 0000 0001 0190 0303 000005").timestamp, std::nullopt);
}

TEST_F(Decoding, IhuInEachEncoding) {
  EXPECT_EQ(last<Ihu>("0506 0000 0060 04b0").address, std::nullopt);
  EXPECT_EQ(last<Ihu>("050a 0100 0060 04b0 c0000201").address, ip("192.0.2.1"));
  EXPECT_EQ(last<Ihu>("0516 0200 0060 04b0 20010db8000000000000000000000001").address, ip("2001:db8::1"));
  const auto ihu = last<Ihu>("0518 0300 0060 04b0 0000000000000002 0308 00000001 00000002");
  EXPECT_EQ(ihu.address, ip("fe80::2"));
  EXPECT_EQ(ihu.rxcost, Metric{96});
  EXPECT_EQ(ihu.echo, (Echo{{1}, {2}}));
}

TEST_F(Decoding, UpdateTakesOmittedOctetsAndClearsStrayBits) {
  const auto update = last<Update>(
      router_id_7 + "0810 0280 3000 0640 0001 0000 20010db80001  080b 0200 2c05 0640 0002 0003 ff");
  EXPECT_EQ(update.prefix, net("2001:db8:f0::/44"));
  EXPECT_EQ(update.router_id, RouterId{7});
  EXPECT_EQ(update.next_hop, ip("fe80::1"));
  EXPECT_EQ(update.seqno, Seqno{2});
  EXPECT_EQ(update.metric, Metric{3});
}

TEST_F(Decoding, RouterIdFlagOnIpv4) {
  const auto update = last<Update>("0706 0100 c0000201  080e 0140 2000 0640 0001 0000 0a000001");
  EXPECT_EQ(update.router_id, RouterId{0x0a000001});
  EXPECT_EQ(update.next_hop, ip("192.0.2.1"));
}

TEST_F(Decoding, IgnoredTlvsStillSetTheParserState) {
  const auto update = last<Update>(
      "060c 0000 0000000000000009 f000  070c 0300 0000000000000005 f000 "
      "0810 0280 2000 0640 0001 0000 20010db8 f000  080b 0200 2804 0640 0001 0000 01");
  EXPECT_EQ(update.prefix, net("2001:db8:100::/40"));
  EXPECT_EQ(update.router_id, RouterId{9});
  EXPECT_EQ(update.next_hop, ip("fe80::5"));
}

TEST_F(Decoding, Requests) {
  EXPECT_EQ(last<RouteRequest>("0902 0000").prefix, std::nullopt);
  EXPECT_EQ(last<RouteRequest>("0903 0108 0a").prefix, net("10.0.0.0/8"));
  const auto request = last<SeqnoRequest>("0a12 0220 0005 4000 0000000000000007 20010db8");
  EXPECT_EQ(request.prefix, net("2001:db8::/32"));
  EXPECT_EQ(request.seqno, Seqno{5});
  EXPECT_EQ(request.hop_count, 64);
  EXPECT_EQ(request.router_id, RouterId{7});
}

TEST_F(Decoding, SaysWhyATlvIsIgnored) {
  const std::pair<std::string, Ignored> samples[] = {
      {"e000", Ignored::unknown_type},
      {"0406 0000", Ignored::overruns_packet},
      {"04", Ignored::overruns_packet},
      {"0402 0000", Ignored::too_short},
      {"0903 0110 0a", Ignored::too_short},
      {"0506 0900 0060 04b0", Ignored::unknown_ae},
      {"0702 0000", Ignored::forbidden_ae},
      {router_id_7 + "080a 0000 0000 0640 0001 0000", Ignored::forbidden_ae},
      {"0902 0008", Ignored::bad_plen},
      {"0907 0121 0a00000000", Ignored::bad_plen},
      {"080a 0000 0001 0640 0001 ffff", Ignored::bad_omitted},
      {"0811 0300 8001 0640 0001 ffff 00000000000001", Ignored::bad_omitted},
      {"080a 0200 0801 0640 0001 ffff", Ignored::no_default_prefix},
      {"080a 0200 0000 0640 0001 0000", Ignored::no_router_id},
      {router_id_7 + "080a 0100 0000 0640 0001 0000", Ignored::no_next_hop},
      {router_id_7 + "060a 0000 ffffffffffffffff 080a 0200 0000 0640 0001 0000", Ignored::invalid_router_id},
      {"0206 0000 0001 0000", Ignored::zero_interval},
      {"0a0e 0200 0005 0000 0000000000000007", Ignored::zero_hop_count},
      {"0304 0001 0105", Ignored::sub_tlv_overruns},
      {"0306 0001 7000 f000", Ignored::unknown_mandatory_sub_tlv},
  };
  for (const auto& [body, reason] : samples) EXPECT_EQ(read(body).back().ignored, reason) << body;
}

TEST_F(Decoding, SourcePrefixCountsOnlyWithItsExtension) {
  const std::string request = "0907 0108 0a 8002 08c0";
  EXPECT_EQ(last<RouteRequest>(request, all_extensions).source_prefix, net("192.0.0.0/8"));
  EXPECT_EQ(read(request).back().ignored, Ignored::unknown_mandatory_sub_tlv);
  for (const char* bad : {"090b 0108 0a 800208c0 800208c0", "0906 0108 0a 800108", "0906 0000 800208c0"}) {
    EXPECT_EQ(read(bad, "", all_extensions).back().ignored, Ignored::bad_source_prefix) << bad;
  }
}

TEST_F(Decoding, V4ViaV6HasItsOwnDefaultPrefixAndAnIpv6NextHop) {
  const std::string body = router_id_7 +
                           "080b 0480 0800 0640 0001 0000 0a  080b 0180 0800 0640 0001 ffff 0b "
                           "080b 0400 1001 0640 0001 0000 05";
  const auto update = last<Update>(body, all_extensions);
  EXPECT_EQ(update.prefix, net("10.5.0.0/16"));
  EXPECT_EQ(update.next_hop, ip("fe80::1"));
  EXPECT_EQ(read(body).back().ignored, Ignored::unknown_ae);
}

TEST_F(Decoding, Authentication) {
  const auto tlvs = read("1106 00000009 abcd  1201 01  1300  1001 ff", "1002 beef", all_extensions);
  ASSERT_EQ(tlvs.size(), 5);
  EXPECT_EQ(tlvs[0].accepted<PacketCounter>()->counter, 9);
  EXPECT_EQ(tlvs[1].accepted<ChallengeRequest>()->nonce.size(), 1);
  EXPECT_TRUE(tlvs[2].accepted<ChallengeReply>()->nonce.empty());
  EXPECT_EQ(tlvs[3].ignored, Ignored::misplaced);
  EXPECT_EQ(tlvs[4].accepted<Mac>()->mac.size(), 2);
  EXPECT_EQ(read("1104 00000009").back().ignored, Ignored::unknown_type);
}

}  // namespace
}  // namespace babel::test
