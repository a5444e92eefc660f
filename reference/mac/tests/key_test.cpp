#include <gmock/gmock.h>

#include "reference/mac/key_text.hpp"
#include "reference/mac/signature.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

const std::string counting = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f";

TEST(MacKey, MatchesPublishedVectors) {
  // RFC 4231 section 4.2, and the first keyed vector of the BLAKE2 authors.
  EXPECT_EQ(MacKey(MacAlgorithm::hmac_sha256, Bytes(20, 0x0b)).mac({hex("486920"), hex("5468657265")}),
            hex("b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7"));
  EXPECT_EQ(parse_key("blake2s256:" + counting).mac({}),
            hex("48a8997da407876b3d79c0d92325ad3b89cbb754d86ab71aee047ad345fd2c49"));
  // This and the MACs below are from Python's hashlib.
  EXPECT_EQ(parse_key("blake2s128:" + counting).mac({}), hex("9536f9b267655743dee97b8a670f9f53"));
}

struct Signature : testing::Test {
  MacTest test(ByteView payload) {
    datagram.payload = payload;
    return test_mac(datagram, keys);
  }

  std::vector<MacKey> keys{parse_key("hmac-sha256:" + counting), parse_key("blake2s128:" + counting)};
  Datagram datagram{ip("fe80::1"), ip("ff02::1:6")};
  std::string body = "0302 0004 1105 00000007 aa";
  std::string first = "1020 8d65b3ea1a80c54d0041cf31490ac437f70472f9285378ec08e8ef4725d7e60e";
  std::string second = "1010 ca37c2eb4965e1c1fa074f8ab8deb47b";
};

TEST_F(Signature, IsACounterInTheBodyAndAMacForEachKey) {
  const Bytes plain = hex_packet("0302 0004");
  datagram.payload = plain;
  EXPECT_EQ(sign(datagram, {7, hex("aa")}, keys), hex_packet(body, first + second));
  EXPECT_EQ(plain.size() + signing_overhead(1, keys), hex_packet(body, first + second).size());
}

TEST_F(Signature, ThePseudoHeaderOfIpv4IsShort) {
  EXPECT_EQ(pseudo_header({ip("192.0.2.1"), ip("224.0.0.111"), 1, 2}), hex("c0000201 0001 e000006f 0002"));
}

TEST_F(Signature, OneGoodMacAnywhereInTheTrailerWillDo) {
  EXPECT_EQ(test(hex_packet(body, first)).key, &keys.front());
  EXPECT_EQ(test(hex_packet(body, "00 0102 0000 1000 6301 ff 1002 abcd" + second + "10ff")).key,
            &keys.back());
}

TEST_F(Signature, NothingElseWillDo) {
  EXPECT_FALSE(test(hex_packet(body + first)).has_mac);
  EXPECT_FALSE(test(hex_packet(body, "1011" + second.substr(4))).has_mac);
  EXPECT_FALSE(test(hex("2a02 ffff" + first)).has_mac);
  EXPECT_FALSE(test({}).has_mac);
  EXPECT_TRUE(test(hex_packet(body, "1000")).has_mac);
  EXPECT_EQ(test(hex_packet(body, "1000")).key, nullptr);
  EXPECT_EQ(test(hex_packet(body, "1010" + first.substr(5, 32))).key, nullptr);
  EXPECT_EQ(test(hex_packet(body, "1011" + second.substr(4) + "00")).key, nullptr);
  datagram.destination = ip("fe80::2");
  EXPECT_EQ(test(hex_packet(body, first + second)).key, nullptr);
}

TEST(KeyFile, OfSchema1IsRead) {
  const auto keys = parse_key_file(
      "\xef\xbb\xbfschema = 1\r\n\n# Until May.\n spring = hmac-sha256:C0ffee  # old\r\nblake2s128:00");
  ASSERT_EQ(keys.size(), 2);
  EXPECT_EQ(keys[0].name(), "spring");
  EXPECT_EQ(keys[0].mac({}), MacKey(MacAlgorithm::hmac_sha256, hex("c0ffee")).mac({}));
  EXPECT_EQ(keys[1].name(), "key 2");
  EXPECT_EQ(keys[1].algorithm(), MacAlgorithm::blake2s128);
}

TEST(KeyFile, ErrorsSayWhatAndWhereButQuoteNothing) {
  const std::vector<std::pair<std::string, std::string>> samples{
      {"# c0ffee", "it holds no key"},
      {"\nc0ffee", "line 2: a key is written ALGORITHM:HEX"},
      {"c0ffee:hmac-sha256", "line 1: the key's algorithm is not"},
      {"c0ffee!=hmac-sha256:00", "a key's name is"},
      {"hmac-sha256:c0ffee0", "odd number"},
      {"hmac-sha256:c0ffeeg0", "character 7 of the key"},
      {"hmac-sha256:", "the key is empty"},
      {"blake2s128:c0ffee" + counting, "at most 32 octets, and this one has 35"},
      {"schema = c0ffee", "only schema 1"},
      {"c0ffee=hmac-sha256:00\nc0ffee=hmac-sha256:01", "line 2: an earlier key has the same name"}};
  for (const auto& sample : samples) {
    using namespace testing;
    EXPECT_THAT(
        [&] { parse_key_file(sample.first); },
        ThrowsMessage<std::invalid_argument>(AllOf(HasSubstr(sample.second), Not(HasSubstr("c0ffee")))));
  }
}

}  // namespace
}  // namespace babel::test
