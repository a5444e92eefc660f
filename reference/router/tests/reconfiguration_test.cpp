#include "reference/router/tests/recorded.hpp"

namespace babel::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

// It has a route through a.
struct Running : Recorded {
  explicit Running(const RouterConfig& config = {}, const InterfaceConfig& interface = {})
      : Recorded(config, interface) {
    hear_tlvs(a, a.update(prefix));
    run_for(1s);
    for (const Peer* peer : {&a, &b}) {
      heard_by<Update>(*peer);
      heard_by<Hello>(*peer);
      heard_by<Ihu>(*peer);
    }
  }
};

TEST(Reconfiguration, WithTheSameSettingsSendsNothing) {
  Running rig;
  const Instant deadline = rig.router().next_deadline();
  rig.router().reconfigure({});
  rig.router().reconfigure_interface(0, {});
  EXPECT_EQ(rig.router().next_deadline(), deadline);
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
}

TEST(Reconfiguration, LongerIntervalsAreAnnouncedAtOnce) {
  Running rig;
  rig.router().reconfigure_interface(1, {.hello_interval = 30s, .unicast_hello_interval = 50s});
  rig.run_for(10ms);
  std::vector<Duration> hellos;
  for (const Hello& hello : rig.heard_by<Hello>(rig.b)) hellos.push_back(hello.interval.duration());
  EXPECT_THAT(hellos, testing::UnorderedElementsAre(30s, 50s));
  EXPECT_EQ(rig.heard_by<Ihu>(rig.b).at(0).interval.duration(), 90s);
  EXPECT_EQ(rig.heard_by<Update>(rig.b).at(0).interval.duration(), 120s);
  EXPECT_EQ(rig.router().neighbours().at(1).cost, Metric{96});
}

TEST(Reconfiguration, AHoldOutlastsRoutesAnnouncedUnderALongerInterval) {
  Running rig({}, {.update_interval = 100s});
  for (const InterfaceId id : {0, 1, 2}) rig.router().reconfigure_interface(id, {});
  rig.hear_tlvs(rig.a, Update{.metric = infinity});
  rig.run_for(349s);
  EXPECT_TRUE(rig.table().contains(rig.prefix));
  rig.run_for(2s);
  EXPECT_TRUE(rig.table().empty());
}

TEST(Reconfiguration, ANewCostIsToldAndApplied) {
  Running rig;
  rig.router().reconfigure_interface(0, {.nominal_cost = {200}});
  rig.run_for(10ms);
  EXPECT_EQ(rig.heard_by<Ihu>(rig.a).at(0).rxcost, Metric{200});
  rig.router().reconfigure_interface(0, wireless_interface());
  EXPECT_GE(rig.router().selected_route(rig.prefix).value().metric, Metric{256});
}

TEST(Reconfiguration, SplitHorizonRetractsWhatItBeginsToHide) {
  Running rig({}, {.split_horizon = false});
  rig.router().reconfigure_interface(0, {});
  rig.run_for(1min);
  EXPECT_THAT(rig.metrics_heard_by(rig.a), ElementsAre(retracted));
}

TEST(Reconfiguration, FiltersApplyToRoutesAlreadyLearnt) {
  Running rig;
  rig.router().reconfigure({.filters = {{rig.prefix, {1000}}}});
  EXPECT_EQ(rig.router().selected_route(rig.prefix).value().metric, Metric{1096});
  rig.router().reconfigure({.filters = {{rig.prefix}}});
  rig.run_for(1s);
  EXPECT_EQ(rig.way_to(rig.prefix), std::nullopt);
  EXPECT_EQ(rig.metrics_heard_by(rig.b).back(), retracted);
}

TEST(Reconfiguration, LiftingAFilterAsksForWhatItDiscarded) {
  Running rig({.filters = {{Prefix{}}}});
  rig.router().reconfigure({});
  rig.run_for(200ms);
  EXPECT_EQ(rig.heard_by<RouteRequest>(rig.a).at(0).prefix, std::nullopt);
}

TEST(Reconfiguration, AnInterfaceThatIsShutDownSaysSo) {
  Running rig;
  rig.router().shut_down_interface(1);
  rig.run_for(1min);
  EXPECT_THAT(rig.metrics_heard_by(rig.b), ElementsAre(retracted, retracted));
  EXPECT_THAT(rig.heard_by<Hello>(rig.b), IsEmpty());
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
}

TEST(Reconfiguration, ThatIsRefusedChangesNothing) {
  Running rig;
  rig.router().set_addresses(0, {host_address(1)});
  EXPECT_THROW(rig.router().reconfigure({.router_id = RouterId{2}, .filters = {{Prefix{}}}}),
               std::invalid_argument);
  EXPECT_THROW(rig.router().reconfigure_interface(0, {.k = 9}), std::invalid_argument);
  EXPECT_THROW(rig.router().reconfigure_interface(0, {.transport = Family::ipv4}), std::invalid_argument);
  EXPECT_THROW(rig.router().reconfigure_interface(9, {}), std::invalid_argument);
  EXPECT_EQ(rig.way_to(rig.prefix), 0);
}

}  // namespace
}  // namespace babel::test
