// The router advertises only what it forwards.

#include "reference/router/tests/recorded.hpp"

namespace babel::test {
namespace {

using testing::Contains;
using testing::Each;
using testing::IsEmpty;

TEST(Forwarding, ARefusedRouteIsNotAdvertisedUntilItIsTaken) {
  Recorded rig;
  rig.refused = {0};
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
  rig.run_for(1min);
  EXPECT_THAT(rig.metrics_heard_by(rig.c), IsEmpty());
  EXPECT_TRUE(rig.router().routes().at(0).refused);

  rig.refused.clear();
  rig.run_for(3s);
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
  EXPECT_THAT(rig.metrics_heard_by(rig.c), Contains(96));
}

TEST(Forwarding, TheNextBestRouteStandsInForARefusedOne) {
  Recorded rig;
  rig.refused = {0};
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
  rig.hear_tlvs(rig.b, rig.b.update(rig.prefix, {7}, {}, {50}));
  rig.run_for(1min);
  EXPECT_EQ(rig.way_to(rig.prefix), 1);
  EXPECT_THAT(rig.metrics_heard_by(rig.c), testing::AllOf(Contains(146), Each(146)));

  rig.refused.clear();
  rig.run_for(3s);
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
}

TEST(Forwarding, ALostEntryIsPutBackOrElseRetractedAndBlocked) {
  Recorded rig;
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
  rig.lose_entry(rig.prefix);
  EXPECT_TRUE(rig.router().repair_forwarding(rig.prefix));
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
  EXPECT_FALSE(rig.router().repair_forwarding(numbered_prefix(2)));

  rig.refused = {0};
  for (int round = 0; round < 2; ++round) {  // First the route is lost, and then the block.
    rig.lose_entry(rig.prefix);
    rig.router().repair_all_forwarding();
    EXPECT_EQ(rig.table().at(rig.prefix), std::nullopt);
  }
  rig.run_for(1s);
  EXPECT_THAT(rig.metrics_heard_by(rig.c), testing::ElementsAre(retracted, retracted));
}

TEST(Forwarding, ARefusedNextHopDoesNotLeaveTheOldOneInUse) {
  Recorded rig;
  Update update = rig.a.update(rig.prefix);
  rig.hear_tlvs(rig.a, update);
  rig.refused = {0};
  update.next_hop = host_address(99);
  rig.hear_tlvs(rig.a, update);
  EXPECT_EQ(rig.table().at(rig.prefix), std::nullopt);
}

}  // namespace
}  // namespace babel::test
