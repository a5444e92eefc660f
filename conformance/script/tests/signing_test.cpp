// The scripted neighbours' MACs against published vectors. The runs on real daemons are their other check.

#include "conformance/script/signing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "conformance/script/digests.hpp"

namespace babelspec::script {
namespace {

using namespace testbed;

Bytes octets(std::string_view text) { return {text.begin(), text.end()}; }
std::string in_hex(const Bytes& bytes) { return fmt::format("{:02x}", fmt::join(bytes, "")); }

TEST(Digests, Sha256AgreesWithRfc6234) {
  EXPECT_EQ(in_hex(sha256(octets("abc"))),
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
  EXPECT_EQ(in_hex(sha256(octets("abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq"))),
            "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
}

TEST(Digests, HmacSha256AgreesWithRfc4231) {
  EXPECT_EQ(in_hex(hmac_sha256(Bytes(20, 0x0b), octets("Hi There"))),
            "b0344c61d8db38535ca8afceaf0bf12b881dc200c9833da726e9376c2e32cff7");
  EXPECT_EQ(in_hex(hmac_sha256(Bytes(20, 0xaa), Bytes(50, 0xdd))),
            "773ea91e36800e46854db8ebd09181a72959098b3ef8c122d9635514ced565fe");
  EXPECT_EQ(
      in_hex(hmac_sha256(Bytes(131, 0xaa), octets("Test Using Larger Than Block-Size Key - Hash Key First"))),
      "60e431591ee0b67f0d8a26aacbf5b77f8e0bc6213728c5140546040f0ee37f54");
}

// Appendix E of RFC 7693 hashes the digests of inputs of several sizes, keyed and not.
TEST(Digests, Blake2sPassesTheSelfTestOfRfc7693) {
  const auto fibonacci = [](std::uint32_t size) {
    Bytes bytes;
    for (std::uint32_t a = 0xdead4bad * size, b = 1; bytes.size() < size; a = std::exchange(b, a + b))
      bytes.push_back(static_cast<std::uint8_t>((a + b) >> 24));
    return bytes;
  };
  Bytes digests;
  for (const std::uint32_t digest_size : {16, 20, 28, 32}) {
    for (const std::uint32_t size : {0, 3, 64, 65, 255, 1024}) {
      append_bytes(digests, blake2s({}, fibonacci(size), digest_size));
      append_bytes(digests, blake2s(fibonacci(digest_size), fibonacci(size), digest_size));
    }
  }
  EXPECT_EQ(in_hex(blake2s({}, digests, 32)),
            "6a411f08ce25adcdfb02aba641451cec53c598b24f4fc787fbdc88797f4c1dfe");
}

TEST(Signing, CoversThePseudoHeaderAndTheBodyButNotTheTrailer) {
  const KeySetup key = KeySetup::numbered(1);
  Bytes packet{42, 2, 0, 1, 0};
  Datagram datagram{*Address::parse("192.0.2.1"), *Address::parse("224.0.0.111"), 1, 2, 1, packet};
  const Bytes mac = mac_of(key, datagram);
  EXPECT_EQ(mac, hmac_sha256(key.secret, Bytes{192, 0, 2, 1, 0, 1, 224, 0, 0, 111, 0, 2, 42, 2, 0, 1, 0}));
  EXPECT_FALSE(is_signed_with(key, datagram));

  append_bytes(packet, Bytes{16, 32});
  append_bytes(packet, mac);
  datagram.payload = packet;
  EXPECT_TRUE(is_signed_with(key, datagram));
  EXPECT_FALSE(is_signed_with(KeySetup::numbered(2), datagram));
}

}  // namespace
}  // namespace babelspec::script
