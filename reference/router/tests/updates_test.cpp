#include "reference/router/tests/recorded.hpp"

namespace babel::test {
namespace {

const Prefix ipv4_prefix{{{192, 0, 2}, Family::ipv4}, 24};

void expect_complete_retractions(Recorded& rig, const Address& next_hop) {
  const auto updates = rig.heard_by<Update>(rig.b);
  ASSERT_FALSE(updates.empty());
  for (const Update& update : updates) {
    EXPECT_TRUE(update.is_retraction());
    EXPECT_EQ(update.router_id, rig.router().router_id());
    EXPECT_EQ(update.next_hop, next_hop);
  }
}

// Triggered, acknowledged, periodic, and in reply to a request.
TEST(Retraction, AlwaysHasARouterIdAndANextHop) {
  for (const Prefix& prefix : {numbered_prefix(1), ipv4_prefix}) {
    Recorded rig;
    const Prefix shorter = Prefix::of(prefix.address, 16);
    Update covering = rig.b.update(shorter);
    covering.next_hop = host_address(3, prefix.family());
    rig.hear_tlvs(rig.b, covering);
    rig.router().originate(prefix);
    rig.router().withdraw(prefix);
    rig.run_for(20s);
    rig.hear_tlvs(rig.b, RouteRequest{.prefix = prefix});
    rig.run_for(1s);
    EXPECT_EQ(rig.heard_by<AckRequest>(rig.b).size(), 1);
    expect_complete_retractions(rig, host_address(1, prefix.family()));
  }
}

TEST(Retraction, AfterAnAddressIsLostNamesThatAddress) {
  Recorded rig;
  rig.router().originate(ipv4_prefix);
  rig.run_for(1s);
  rig.heard_by<Update>(rig.b);
  rig.router().set_addresses(1, {host_address(1)});
  rig.run_for(1s);
  expect_complete_retractions(rig, host_address(1, Family::ipv4));
}

TEST(SplitHorizon, AReplyAcrossItIsFollowedUpWithinItsInterval) {
  for (const bool by_seqno_request : {false, true}) {
    Recorded rig;
    rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
    if (by_seqno_request) rig.hear_tlvs(rig.a, SeqnoRequest{{}, {}, 64, {7}, rig.prefix});
    if (!by_seqno_request) rig.hear_tlvs(rig.a, RouteRequest{.prefix = rig.prefix});
    rig.run_for(16s);
    EXPECT_THAT(rig.metrics_heard_by(rig.a), testing::ElementsAre(96, retracted));
    rig.run_for(1min);
    EXPECT_THAT(rig.metrics_heard_by(rig.a), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace babel::test
