#include <gtest/gtest.h>

#include "reference/router/tests/rig.hpp"

namespace babel::test {
namespace {

const Prefix wanted = numbered_prefix(1);

// Its route expires after 14 s. All peers name one next hop, so their routes differ in nothing else.
Update brief_update(const Peer& peer, Metric metric) {
  Update update = peer.update(wanted, {7}, {}, metric);
  update.interval = Interval::of(4s);
  update.next_hop = host_address(999);
  return update;
}

TEST(RouteExpiry, AnUpdateRefreshesItsSendersRouteAndNoOther) {
  Rig rig;
  std::vector<Peer*> peers(8);
  for (InterfaceId id = 0; id < peers.size(); ++id) {
    rig.add_interface(id);
    peers[id] = &rig.add_peer(id);
  }
  rig.run_for(10s);

  // As routes are flushed, the others move up.
  for (const std::size_t silent : {7, 0, 2, 5, 1}) {
    for (int round = 0; round < 9; ++round) {
      for (Peer* peer : peers) {
        if (peer != nullptr) rig.hear_tlvs(*peer, brief_update(*peer, {10}));
      }
      peers[silent] = nullptr;
      rig.run_for(4s);
    }
    std::vector<InterfaceId> expected;
    for (const Peer* peer : peers) {
      if (peer != nullptr) expected.push_back(peer->interface);
    }
    std::vector<InterfaceId> left;
    for (const RouteStatus& route : rig.router().routes()) left.push_back(route.gateway->interface);
    EXPECT_EQ(left, expected) << "after " << silent << " fell silent";
  }
}

TEST(RouteExpiry, OfTwoUpdatesInAPacketTheLaterCounts) {
  Rig rig;
  rig.add_interface(1);
  const Peer& peer = rig.add_peer(1);
  rig.run_for(10s);
  rig.hear_tlvs(peer, brief_update(peer, {10}));
  rig.hear_tlvs(peer, brief_update(peer, infinity), brief_update(peer, {10}));
  EXPECT_TRUE(rig.forwards(wanted));
  rig.hear_tlvs(peer, brief_update(peer, {10}), brief_update(peer, infinity));
  EXPECT_FALSE(rig.forwards(wanted));
}

TEST(RouteExpiry, RefreshingTheSelectedRouteDoesNotPutOffABetterOne) {
  Rig rig;
  rig.add_interface(1);
  const Peer& incumbent = rig.add_peer(1);
  const Peer& challenger = rig.add_peer(1);
  rig.run_for(10s);
  rig.hear_tlvs(incumbent, incumbent.update(wanted, {7}, {}, {50}));
  rig.hear_tlvs(challenger, challenger.update(wanted, {7}, {}, {90}));
  rig.hear_tlvs(challenger, challenger.update(wanted, {7}, {}, {10}));
  rig.hear_tlvs(incumbent, incumbent.update(wanted, {7}, {}, {50}));
  ASSERT_EQ(rig.table().at(wanted)->address, incumbent.address);
  rig.run_for(15s);
  EXPECT_EQ(rig.table().at(wanted)->address, challenger.address);
}

}  // namespace
}  // namespace babel::test
