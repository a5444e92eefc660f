#include "conformance/capture/describe.hpp"

#include <gmock/gmock.h>

#include "reference/wire/tests/hex.hpp"

namespace babelspec::capture {
namespace {

std::string described(const babel::Bytes& packet, std::size_t max_tlvs = 6) {
  return describe({.source = babel::test::ip("fe80::1"), .payload = packet}, max_tlvs);
}

TEST(Describe, NamesEachTlvAndItsFields) {
  const auto packet = babel::test::hex_packet(
      "0902 0000  040c 0000 0007 0190 0304 00000009  0510 0000 0060 04b0 0308 00000001 00000002"
      "080c 0200 1000 0640 0001 0060 2001  c801 00");
  EXPECT_EQ(described(packet),
            "Route Request(wildcard), Hello(seqno 7, interval 4 s, timestamp 9), "
            "IHU(rxcost 96, origin 1, receive 2), "
            "Update(2001::/16, metric 96, seqno 1) [no router-id is in effect], "
            "Unknown(type 200, 3 octets) [its type is unknown]");
  EXPECT_EQ(described(packet, 1), "Route Request(wildcard) and 4 more");
}

TEST(Describe, ExactlyShowsWhatAReceiverPassesOver) {
  const std::pair<const char*, const char*> examples[] = {
      {"080c 0200 0c00 0640 0001 ffff 200f",
       "Update(2000::/12, retraction, sent as 200f::/12 with bits set beyond Plen)"},
      {"080c 02c1 1000 0640 0001 ffff 2001", "Update(2001::/16, retraction, P flag, R flag, flags 0xc1)"},
      {"080a 0000 0800 0640 0001 ffff", "Update(wildcard, retraction, Plen 8)"},
      {"040b 0000 0007 0190 0303 000000", "Hello(seqno 7, interval 4 s, sub-TLV Timestamp of 3 octets)"},
      {"040c 0000 0007 0190 0304 00000009", "Hello(seqno 7, interval 4 s, timestamp 9)"},
      {"0409 0001 0007 0190 00 f000", "flags 0x0001, sub-TLV Pad1, mandatory sub-TLV 240 of 0 octets)"},
      {"0506 0001 0060 04b0", "IHU(rxcost 96, interval 12 s, AE 0, Reserved not 0)"},
      {"060a 0000 0000000000000001 080c 0200 1000 0640 0001 0005 2001",
       "Update(2001::/16, metric 5, seqno 1, interval 16 s)"},
      {"1106 00000005 abcd 1200 1301 07",
       "PC(5, index abcd), Challenge Request(nonce (empty)), Challenge Reply(nonce 07)"},
      {"1211 000102030405060708090a0b0c0d0e0f10", "(nonce 00010203040506070809... of 17 octets)"},
      {"1002 0102", "MAC(2 octets) ["},
      {"0905 0418 c00002", "Route Request(192.0.2.0/24 in AE 4)"},
      {"0909 0210 2001 8003 10 2002", "Route Request(2001::/16 from 2002::/16)"},
      {"0909 0210 2001 8003 0c 200f",
       "from 2000::/12, sub-TLV Source Prefix with Source Plen 12 and prefix 200f)"},
      {"0906 0210 2001 8000", "sub-TLV Source Prefix of 0 octets) ["},
      {"00 00 00 0302 0001", "3 times Pad1, Acknowledgment(opaque 1)"},
  };
  for (const auto& [tlvs, words] : examples) {
    const auto packet = babel::test::hex_packet(tlvs);
    EXPECT_THAT(describe_exactly({.source = babel::test::ip("fe80::1"), .payload = packet}),
                testing::HasSubstr(words));
  }
  const babel::Bytes foreign{43, 2, 0, 0};
  EXPECT_EQ(describe_exactly({.source_port = 6697, .payload = foreign}),
            "from port 6697, Magic 43, a packet of 4 octets [its magic is not 42]");
}

TEST(Describe, SaysWhenThereIsNoTlv) {
  EXPECT_EQ(described({42, 2, 0, 0}), "an empty packet");
  EXPECT_EQ(described({43, 2, 0, 0}), "a packet of 4 octets [its magic is not 42]");
}

}  // namespace
}  // namespace babelspec::capture
