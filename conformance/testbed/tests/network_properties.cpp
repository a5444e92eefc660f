// Reference routers on generated topologies, under generated sequences of events.

#include "conformance/testbed/tests/mesh.hpp"
#include "reference/wire/tests/picks.hpp"

namespace babelspec::testbed {
namespace {

using namespace test;
using enum Change::Kind;

RouterPlan pick_router() {
  const Duration offset = pick_flag() ? pick(0s, timestamp_period) : timestamp_period - pick(0s, 5min);
  return {{offset, static_cast<double>(pick(-20, 20))},
          {pick_any<std::uint16_t>()},
          !pick_flag(),
          pick(0, 3) == 3,
          !pick_flag()};
}

LinkPlan pick_link(std::vector<std::size_t> routers) {
  return {std::move(routers), delay_of_grade(static_cast<int>(pick(0, 12))), pick(0, 3) == 3,
          pick(0, 3) != 3};
}

// A random tree, and further links of two or three routers that close cycles.
Plan make_plan(std::int64_t routers, const std::vector<Change::Kind>& kinds) {
  Plan plan{pick_any<std::uint32_t>(), pick(0, 3) == 3 ? Family::ipv4 : Family::ipv6};
  const auto one_of_first = [](std::int64_t count) { return static_cast<std::size_t>(pick(0, count - 1)); };
  for (std::int64_t i = 0; i < routers; ++i) {
    plan.routers.push_back(pick_router());
    if (i > 0) plan.links.push_back(pick_link({one_of_first(i), static_cast<std::size_t>(i)}));
  }
  for (auto extra = pick(0, routers - 2); extra > 0; --extra) {
    const std::set<std::size_t> ends{one_of_first(routers), one_of_first(routers), one_of_first(routers)};
    if (ends.size() > 1) plan.links.push_back(pick_link({ends.begin(), ends.end()}));
  }
  plan.mac = pick(0, 2) == 2;
  plan.specific = pick(0, 2) == 2;
  if (plan.transport == Family::ipv6 && pick(0, 2) == 2) {
    for (LinkPlan& link : plan.links) link.has_ipv4 = pick_flag();
  }
  const auto pick_change = [=] {
    return Change{pick(0s, pick_from<Duration>({300ms, 10s, 1min})), kinds[one_of_first(std::ssize(kinds))],
                  one_of_first(60), static_cast<int>(pick(0, 100))};
  };
  plan.changes = pick_list(pick_change, 0.3);
  return plan;
}

// As one generated value, so that a counterexample prints as a plan.
Plan pick_plan(std::int64_t fewest, std::int64_t most, const std::vector<Change::Kind>& kinds) {
  return *rc::gen::exec([=] { return make_plan(pick(fewest, most), kinds); });
}

Plan pick_any_plan() {
  return pick_plan(2, 7,
                   {cut, mend, degrade, delay, withdraw, originate, originate, crash, reboot, reconfigure});
}

RC_GTEST_PROP(NetworkProperty, ASinglyOriginatedPrefixNeverLoops, ()) {
  const Mesh mesh(pick_plan(3, 8, {cut, cut, mend, degrade, delay, withdraw, originate, crash, reconfigure}));
  RC_ASSERT(mesh.route_loop() == std::string());
}

// RFC 8966 section 3.5.4 promises this where neighbours hear each other's retractions.
RC_GTEST_PROP(NetworkProperty, ALostPrefixDoesNotLoopByWayOfAShorterOne, ()) {
  const Mesh mesh(pick_plan(2, 7, {withdraw, originate}));
  RC_ASSERT(mesh.packet_loop() == std::string());
}

RC_GTEST_PROP(NetworkProperty, AfterQuietRoutesAreFeasibleCompleteAndShortest, ()) {
  Mesh mesh(pick_any_plan());
  mesh.settle();
  for (std::size_t prefix = 0; prefix < Mesh::prefixes.size(); ++prefix) {
    const std::vector<Metric> shortest = mesh.shortest_paths(prefix);
    for (std::size_t i = 0; i < shortest.size(); ++i) {
      Mesh::Member& member = mesh.members()[i];
      const auto route = member.selected_route(prefix);
      RC_LOG() << "checking router " << i << " for " << to_string(Mesh::prefixes[prefix]) << '\n';
      RC_ASSERT(mesh.delivers(member, prefix) == shortest[i].finite());
      if (route && route->gateway) RC_ASSERT(member.has_feasible_route(*route));
      RC_ASSERT((route ? route->metric : infinity).value == shortest[i].value);
    }
  }
}

// A minute is less than a feasibility distance lasts, so only seqno requests can end the starvation.
RC_GTEST_PROP(NetworkProperty, WithoutLossReachabilityReturnsWithinAMinute, ()) {
  Mesh mesh(pick_plan(3, 8, {cut, cut, mend, delay, withdraw, originate}));
  for (std::size_t prefix = 0; prefix < Mesh::prefixes.size(); ++prefix) {
    const std::vector<Metric> shortest = mesh.shortest_paths(prefix);
    for (std::size_t i = 0; i < shortest.size(); ++i) {
      RC_ASSERT(mesh.delivers(mesh.members()[i], prefix) == shortest[i].finite());
    }
  }
}

RC_GTEST_PROP(NetworkProperty, EveryPacketSatisfiesTheMonitor, ()) {
  Mesh mesh(pick_any_plan());
  for (Mesh::Member& member : mesh.members()) {
    member.monitor.finish(mesh.now());
    RC_ASSERT(member.monitor.tally(monitor::Rule::hello_promise).exercised > 0U);
    for (const monitor::Finding& finding : member.monitor.findings()) {
      RC_FAIL(fmt::format("router {} at {} ms broke {}: {}", member.setup().number - 1,
                          finding.time.time_since_epoch() / 1ms, info(finding.rule).id, finding.seen));
    }
  }
}

// Each sample is the round trip of two packets that really crossed the link.
RC_GTEST_PROP(RttProperty, LossDuplicationReorderingAndRestartsYieldNoNonsense, ()) {
  Plan plan = pick_plan(2, 2, {cut, mend, degrade, degrade, crash, reboot, reboot});
  plan.links.front().timestamps = true;
  const Duration rtt = 2 * plan.links.front().delay;
  const Duration drift = 7200us;  // 40 ppm of the longest hold time.
  Mesh mesh(plan);
  for (const Mesh::Member& member : mesh.members()) {
    RC_ASSERT_FALSE(member.rtt_samples.empty());
    RC_ASSERT(std::ranges::min(member.rtt_samples).count() >= (rtt - drift).count());
    RC_ASSERT(std::ranges::max(member.rtt_samples).count() <= (rtt + 2 * Mesh::max_jitter + drift).count());
  }
}

}  // namespace
}  // namespace babelspec::testbed
