// How much a target may send in one case, under a cap on memory and CPU time.

#include "conformance/script/trace.hpp"

#include <gtest/gtest.h>

#include "conformance/testbed/speaker.hpp"
#include "support/tests/resource_cap.hpp"

namespace babelspec::script {
namespace {

// How many copies of a packet it takes to be refused.
std::size_t copies_until_refusal(const Bytes& body, std::size_t trailer_size = 0) {
  Link link;
  const Port port{.link = &link};
  Bytes packet{packet_magic, packet_version};
  append(packet, static_cast<std::uint16_t>(body.size()));
  append_bytes(packet, body);
  for (; trailer_size >= 256; trailer_size -= 256) {
    append_bytes(packet, Bytes{200, 254});
    packet.resize(packet.size() + 254);
  }

  const ResourceCap cap(160 << 20, 60s);
  Trace trace;
  try {
    for (std::size_t n = 0; n < 2 * Trace::max_frames; ++n) {
      const auto frame = std::make_shared<Frame>();
      frame->from = &port;
      frame->datagram.payload = frame->payload = packet;
      trace.add(frame, true);
    }
  } catch (const TargetFailure& failure) {
    EXPECT_TRUE(std::string_view(failure.what()).starts_with("flooded its links"));
  }
  return trace.entries().size();
}

TEST(TraceLimit, Packets) { EXPECT_EQ(copies_until_refusal({}), Trace::max_frames + 1); }

TEST(TraceLimit, Tlvs) { EXPECT_EQ(copies_until_refusal(Bytes(1000, 0)), Trace::max_tlvs / 1000 + 2); }

TEST(TraceLimit, Octets) { EXPECT_EQ(copies_until_refusal({}, 1024), Trace::max_octets / 1028 + 1); }

}  // namespace
}  // namespace babelspec::script
