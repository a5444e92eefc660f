#include "reference/router/tests/recorded.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

// Only the link to b has no IPv4 address.
struct V4ViaV6 : testing::Test, Recorded {
  V4ViaV6() : Recorded({.v4_via_v6 = true}) { router().set_addresses(b.interface, {host_address(1)}); }

  std::set<Ae> announced_to(const Peer& peer) {
    std::set<Ae> encodings;
    for (const Update& update : heard_by<Update>(peer)) {
      if (!update.is_retraction()) encodings.insert(update.ae);
    }
    return encodings;
  }

  const Prefix ipv4 = net("198.51.100.0/24");
};

TEST_F(V4ViaV6, IsAnnouncedOnlyWhereThereIsNoIpv4Address) {
  hear_tlvs(a, a.update(ipv4));
  run_for(20s);
  EXPECT_EQ(table().at(ipv4), (Gateway{a.interface, a.address}));
  EXPECT_EQ(announced_to(b), std::set{Ae::v4_via_v6});
  EXPECT_EQ(announced_to(c), std::set{Ae::ipv4});

  router().set_addresses(b.interface, own_addresses());
  run_for(100ms);
  EXPECT_EQ(announced_to(b), std::set{Ae::ipv4});
}

TEST_F(V4ViaV6, RequestsUseAe1) {
  hear_tlvs(b, b.update(ipv4));
  hear_tlvs(a, SeqnoRequest{{}, {1}, 64, {7}, ipv4});
  run_for(100ms);
  EXPECT_THAT(heard_by<SeqnoRequest>(b), testing::ElementsAre(testing::Field(&SeqnoRequest::ae, Ae::ipv4)));
}

TEST_F(V4ViaV6, TurnedOffItNeitherUsesNorAnnouncesThem) {
  hear_tlvs(a, a.update(ipv4));
  router().originate(net("203.0.113.0/24"));
  run_for(1s);
  heard_by<Update>(b);
  router().reconfigure({});
  run_for(100ms);
  EXPECT_THAT(metrics_heard_by(b), testing::ElementsAre(retracted, retracted));
  hear_tlvs(c, c.update(ipv4));
  EXPECT_FALSE(forwards(ipv4));
}

}  // namespace
}  // namespace babel::test
