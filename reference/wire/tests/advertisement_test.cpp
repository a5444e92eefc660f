#include <gtest/gtest.h>

#include "reference/wire/tests/hex.hpp"
#include "reference/wire/tests/lockstep.hpp"

namespace babel::test {
namespace {

const Address source = ip("fe80::1");

const Bytes dump = hex_packet(
    "06 0a 0000 0000000000000007"                             // Router-Id
    "08 10 02 80 30 00 0640 0001 0060 20010db80001"           // 2001:db8:1::/48, the default prefix
    "08 0c 02 00 2f 04 0640 0002 0060 0003"                   // 2001:db8:2::/47, with a stray bit
    "08 14 02 c0 80 06 0640 0003 0060 0000 0000000000000009"  // A host route that gives the router-id
    "08 0a 02 00 80 10 0000 0003 ffff"                        // Its retraction, wholly omitted
    "07 06 01 00 c0000201"                                    // Next Hop
    "08 0e 01 c0 20 00 0640 0004 0001 0a000001"               // 10.0.0.1/32, likewise
    "08 0b 01 00 18 02 0640 0005 0001 07"                     // 10.0.7.0/24
    "08 0c 01 00 18 02 0640 0005 0001 08 00"                  // With a sub-TLV
    "08 0a 02 00 00 00 0640 0006 0001");                      // ::/0

TEST(AdvertisementReader, TakesEveryUpdateButTheUnusual) {
  for (const std::size_t batch_size : {1, 3, 80}) EXPECT_EQ(read_in_lockstep(dump, source, batch_size), 7);
}

TEST(AdvertisementReader, LeavesTheTrailerAlone) {
  const char* const update = "08 0a 02 00 00 00 0640 0006 ffff";
  EXPECT_EQ(read_in_lockstep(hex_packet(update, update), source, 80), 1);
}

TEST(AdvertisementReader, AgreesWithTheDecoderWhicheverOctetIsChanged) {
  for (std::size_t position = 0; position < dump.size(); ++position) {
    Bytes packet = dump;
    for (int value = 0; value <= 0xff; ++value) {
      packet[position] = static_cast<std::uint8_t>(value);
      ASSERT_TRUE(read_in_lockstep(packet, source, 3)) << "octet " << position << " is " << value;
    }
  }
}

TEST(AdvertisementReader, LeavesFaultsToTheDecoder) {
  for (const char* body : {
           "08 0a 02 00 00 00 0640 0001 0060",                                  // No router-id
           "06 0a 0000 ffffffffffffffff 08 0a 02 00 00 00 0640 0001 0060",      // An invalid one
           "06 0a 0000 0000000000000007 08 0a 02 40 00 00 0640 0001 0060",      // The same, by the flag
           "06 0a 0000 0000000000000007 08 0a 02 00 00 00 0000 0001 0060",      // No interval
           "06 0a 0000 0000000000000007 08 0a 01 00 00 00 0640 0001 0060",      // No next hop
           "06 0a 0000 0000000000000007 08 0a 02 00 08 01 0640 0001 0060",      // No default prefix
           "07 06 01 00 c0000201 08 0f 01 00 21 00 0640 0001 ffff 0a00000100",  // Too long for IPv4
       }) {
    EXPECT_EQ(read_in_lockstep(hex_packet(body), source, 80), 0) << body;
  }
}

}  // namespace
}  // namespace babel::test
