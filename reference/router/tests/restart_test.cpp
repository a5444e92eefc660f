#include <gtest/gtest.h>

#include "reference/router/tests/rig.hpp"

namespace babel::test {
namespace {

TEST(Restart, AnEchoFromBeforeItGivesNoSample) {
  const Instant boot(1000s);
  Rig rig({}, boot);
  rig.add_interface(0);
  const Peer& peer = rig.add_peer(0);
  rig.run_for(2s);
  const auto samples_after_echo_of = [&](Instant origin, Timestamp transmit) {
    rig.hear_tlvs(peer, Hello{.seqno = peer.hello_seqno, .timestamp = transmit},
                  Ihu{.interval = {1200}, .echo = Echo{Timestamp::of(origin), transmit - 1s}});
    return rig.router().neighbours().at(0).rtt_samples;
  };
  EXPECT_EQ(samples_after_echo_of(boot - 1us, {1}), 0);
  EXPECT_EQ(samples_after_echo_of(boot, {2}), 1);
}

}  // namespace
}  // namespace babel::test
