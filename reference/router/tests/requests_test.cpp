#include "reference/router/tests/recorded.hpp"

namespace babel::test {
namespace {

TEST(Starvation, WithdrawingALocalRouteAsksAlongTheUnfeasibleOnes) {
  Recorded rig;
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
  rig.run_for(1s);
  rig.router().originate(rig.prefix);
  rig.run_for(1s);
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix, {7}, {}, {500}));
  rig.router().withdraw(rig.prefix);
  rig.run_for(200ms);
  const auto requests = rig.heard_by<SeqnoRequest>(rig.a);
  ASSERT_EQ(requests.size(), 1);
  EXPECT_EQ(requests[0].router_id, rig.router().router_id());
  EXPECT_EQ(requests[0].seqno, rig.router().seqno() + 1);

  // The neighbour answers with the same route, and is then asked about that one's source.
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix, {7}, {}, {500}));
  rig.run_for(200ms);
  EXPECT_EQ(rig.heard_by<SeqnoRequest>(rig.a).at(0).router_id, RouterId{7});
}

// For three hours, a and b repeat their routes only when asked, and miss all but every nth request.
void answer_every(int nth, Recorded& rig) {
  std::array<std::size_t, 2> requests{};
  for (int second = 0; second < 3 * 3600; ++second) {
    rig.run_for(1s);
    for (const Peer* peer : {&rig.a, &rig.b}) {
      const std::size_t count = rig.heard_by<RouteRequest>(*peer).size();
      if (count != 0 && ++requests[peer->interface] % nth == 0)
        rig.hear_tlvs(*peer, peer->update(rig.prefix));
    }
  }
}

TEST(InfiniteInterval, SelectedAndBackupRoutesOutliveLostRequests) {
  Recorded rig;
  for (const Peer* peer : {&rig.a, &rig.b}) rig.hear_tlvs(*peer, peer->update(rig.prefix));
  answer_every(5, rig);
  EXPECT_THAT(rig.metrics_heard_by(rig.c), testing::Each(96));
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix, {7}, {}, infinity));
  EXPECT_EQ(rig.way_to(rig.prefix), 1);
}

TEST(InfiniteInterval, ARouteThatExpiredAllTheSameIsStillAskedFor) {
  Recorded rig;
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix));
  answer_every(15, rig);
  const std::vector<int> metrics = rig.metrics_heard_by(rig.c);
  const auto expired = std::ranges::find(metrics, retracted);
  EXPECT_NE(std::find(expired, metrics.end(), 96), metrics.end());
}

TEST(InfiniteInterval, ARetractedRouteIsNotAskedFor) {
  Recorded rig;
  rig.hear_tlvs(rig.a, rig.a.update(rig.prefix), rig.a.update(rig.prefix, {7}, {}, infinity));
  rig.run_for(1h);
  EXPECT_TRUE(rig.heard_by<RouteRequest>(rig.a).empty());
  EXPECT_TRUE(rig.router().routes().empty());
}

TEST(InfiniteInterval, EveryRouteOfALargeTableIsAskedFor) {
  Recorded rig({.limits = {.queued_replies = 10}});
  rig.hear_many(rig.a, 200, [&](std::size_t n) { return rig.a.update(numbered_prefix(n)); });
  rig.run_for(28min);
  EXPECT_EQ(rig.heard_by<RouteRequest>(rig.a).size(), 200);
}

TEST(FiniteInterval, OnlyTheSelectedRouteIsAskedForAndMoreThanOnce) {
  Recorded rig;
  for (const Peer* peer : {&rig.a, &rig.b}) {
    Update update = peer->update(rig.prefix);
    update.interval = Interval::of(16s);
    rig.hear_tlvs(*peer, update);
  }
  rig.run_for(2min);
  EXPECT_EQ(rig.heard_by<RouteRequest>(rig.a).size(), 3);
  EXPECT_EQ(rig.heard_by<RouteRequest>(rig.b).size(), 0);
}

}  // namespace
}  // namespace babel::test
