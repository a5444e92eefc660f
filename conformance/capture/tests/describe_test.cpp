#include "conformance/capture/describe.hpp"

#include <gtest/gtest.h>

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

TEST(Describe, SaysWhenThereIsNoTlv) {
  EXPECT_EQ(described({42, 2, 0, 0}), "an empty packet");
  EXPECT_EQ(described({43, 2, 0, 0}), "a packet of 4 octets [its magic is not 42]");
}

}  // namespace
}  // namespace babelspec::capture
