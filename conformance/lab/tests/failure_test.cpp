// Every kind of check fails when it should, and says where.

#include <gmock/gmock.h>

#include "conformance/lab/judge.hpp"
#include "conformance/lab/lab.hpp"
#include "conformance/lab/output.hpp"
#include "conformance/lab/scenario_file.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::lab {
namespace {

using testbed::Forwarding;

// What the failed checks of one kind saw.
std::string failures(const LabResult& lab, const std::string& kind) {
  std::string seen;
  for (const RunResult& run : lab.runs) {
    for (const Check& check : run.checks) {
      if (check.kind == kind && check.verdict == Verdict::fail) seen += check.seen + '\n';
    }
  }
  EXPECT_EQ(lab.verdict(), Verdict::fail);
  return seen;
}

Scenario without_penalty(const std::string& name) {
  Scenario scenario = find_scenario(name, 1);
  for (RunSpec& run : scenario.runs) run.rtt.penalty = 0;
  return scenario;
}

// The target "faulty" is a Faulty, and is only seen from outside, like a daemon.
template <typename Faulty>
LabResult run_with(const std::string& scenario, const std::vector<std::string>& targets,
                   bool strict = false) {
  const auto find = [](const std::string& name) {
    testbed::Target target = testbed::reference_target();
    target.name = name;
    target.make = [](testbed::Network& network, const testbed::Setup& setup) {
      return std::make_unique<Faulty>(network, setup);
    };
    return target;
  };
  return run_lab(find_scenario(scenario, 1), {.targets = targets, .strict = strict, .find = find});
}

class WithoutThePenalty : public testing::TestWithParam<std::string> {};

TEST_P(WithoutThePenalty, TheDiamondFails) {
  SKIP_IF(testbed::why_no_daemon(GetParam()));
  const LabResult lab = run_lab(without_penalty("diamond"), {.targets = {GetParam()}});
  EXPECT_EQ(failures(lab, "route"), "at 240.000 s, a's route to d (2001:db8:4::/48) goes by c > d\n");
  EXPECT_THAT(failures(lab, "metric"),
              testing::HasSubstr("c's route to d (2001:db8:4::/48) is advertised with metric 96"));
}

INSTANTIATE_TEST_SUITE_P(Targets, WithoutThePenalty, testing::Values("reference", "babelref", "babeld"),
                         [](const auto& test) { return test.param; });

TEST(Failure, ARouteThatNeverMovesMakesTooFewSwitches) {
  EXPECT_THAT(failures(run_lab(without_penalty("congestion"), {}), "switches"),
              testing::HasSubstr("has made only 0 switches"));
}

TEST(Failure, WithoutSmoothingAndHysteresisThereAreTooManySwitches) {
  Scenario scenario = find_scenario("noisy-paths", 1);
  scenario.runs.front().reference = scenario.runs.back().reference;
  EXPECT_THAT(failures(run_lab(scenario, {}), "switches"),
              testing::AllOf(testing::HasSubstr("once too often"), testing::HasSubstr("against")));
}

struct IgnoresDelay : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  InterfaceConfig config_for(const testbed::InterfaceSetup& /*interface*/) override {
    return {.rtt = {.max_rtt_penalty = Metric{0}}};
  }
};

TEST(Failure, PathsChosenByHopCountAreNotTheShortest) {
  const LabResult lab = run_with<IgnoresDelay>("mesh", {"faulty", "reference", "reference", "reference"});
  EXPECT_THAT(failures(lab, "shortest-paths"),
              testing::ContainsRegex("at 1020.000 s, n[0-9]+'s route to .* (shortest|its) path costs"));
}

struct KeepsDeadRoutes : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void block(const Prefix& /*prefix*/) override {}
  void remove(const Prefix& /*prefix*/) override {}
};

TEST(Failure, ARouteToANodeThatIsCutOffIsWrong) {
  EXPECT_THAT(failures(run_with<KeepsDeadRoutes>("starvation", {"faulty"}), "reachability"),
              testing::HasSubstr("though no path exists"));
}

struct HoldsNothing : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void block(const Prefix& prefix) override { remove(prefix); }
};

TEST(Failure, ALoopByWayOfACoveringPrefixIsFound) {
  EXPECT_THAT(failures(run_with<HoldsNothing>("interop", {"faulty"}), "loop-freedom"),
              testing::ContainsRegex("at 4[23][0-9].[0-9]+ s, (a's route to x|b's route to y)"));
}

// For a few seconds, it sends everything back by its first link.
struct TurnsBack : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  Forwarding forwarding(const Address& destination) override {
    const bool astray = network().now() >= Instant(100s) && network().now() < Instant(105s);
    return astray ? Forwarding{Forwarding::Action::forwarded, ports()[0]}
                  : ReferenceSpeaker::forwarding(destination);
  }
};

TEST(Failure, ALoopThatHealsIsStillFound) {
  const LabResult lab = run_with<TurnsBack>("wrap", {"reference", "faulty", "reference", "reference"});
  EXPECT_THAT(failures(lab, "loop-freedom"),
              testing::ContainsRegex("at 10[0-4].[0-9]+ s, b's route to d .2001:db8:4::/48. goes by a > b"));
}

struct StampsEarly : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void receive(const testbed::Port& port, const testbed::Frame& frame) override {
    router()->receive(static_cast<InterfaceId>(port.index), frame.datagram, now() - 20ms);
  }
};

TEST(Failure, FalseTimestampsShowInTheRttAndToTheMonitor) {
  const LabResult lab =
      run_with<StampsEarly>("wrap", {"faulty", "reference", "reference", "reference"}, true);
  EXPECT_THAT(failures(lab, "rtt"), testing::ContainsRegex("link a-b shows 1[12]"));
  EXPECT_THAT(console_report(lab, false),
              testing::HasSubstr("a breaks rfc9616/3.2/claimed-hold-time-is-true"));
}

TEST(Failure, TheCommandExitsWithOneAndStillWritesItsFiles) {
  const test::Shell shell;
  EXPECT_EQ(shell("babelspec lab diamond --print > d.toml && babelspec lab d.toml --nodes reference").status,
            0);
  const test::Ran ran = shell("babelspec lab diamond --max-rtt-penalty 0 --out o");
  EXPECT_EQ(ran.status, 1) << ran.err;
  EXPECT_THAT(ran.out, testing::ContainsRegex("at [0-9.]+ s, a's route to d"));
  EXPECT_EQ(shell("ls o").out, "hop-count.pcapng\nindex.html\nlab.json\nrtt.pcapng\n");
}

TEST(Failure, OnlyTheRealClockForgivesAFewLateSamples) {
  const auto verdict = [](testbed::ClockKind clock, int late, Duration rtt) {
    LabResult lab{.scenario = find_scenario("diamond", 1), .clock = clock, .runs = {{.name = "rtt"}}};
    std::erase_if(lab.scenario.expectations,
                  [](const Expectation& each) { return !std::holds_alternative<ExpectRtt>(each.claim); });
    RunResult& run = lab.runs.front();
    run.participants.resize(4, {.has_rtt = true});
    run.checks = {{"loop-freedom"}};
    for (int i = 0; i < 10; ++i) run.links[2].measured_rtt.push_back({Instant(1min), i < late ? rtt : 220ms});
    judge(lab, false);
    return lab.verdict();
  };
  using enum testbed::ClockKind;
  EXPECT_EQ(verdict(virtual_time, 1, 240ms), Verdict::fail);
  EXPECT_EQ(verdict(real_time, 4, 240ms), Verdict::pass);
  EXPECT_EQ(verdict(real_time, 5, 240ms), Verdict::fail);
  EXPECT_EQ(verdict(real_time, 1, 10s), Verdict::fail);
}

struct Crashes : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void run() override {
    if (network().now() > Instant(10min) && setup().number == 3) throw testbed::TargetFailure("exited");
    ReferenceSpeaker::run();
  }
};

TEST(Failure, ARouterThatEndsIsNamedAndWhatWasRecordedIsKept) {
  const LabResult lab = run_with<Crashes>("delay-step", {"faulty"});
  EXPECT_THAT(failures(lab, "running"), testing::HasSubstr("c (faulty) exited"));
  const RunResult& run = lab.runs.at(0);
  EXPECT_FALSE(run.capture.empty());
  EXPECT_EQ(run.checks.at(2).verdict, Verdict::pass);  // Its window had closed.
  EXPECT_EQ(run.checks.at(3).verdict, Verdict::skip);
}

struct KeepsItsKeys : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void reload() override {}
};

struct RestartsForNewKeys : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  void reload() override { start(); }
};

TEST(AKeyRotation, FailsIfARouteIsLostOrTheOldKeyStillWorks) {
  EXPECT_THAT(failures(run_with<KeepsItsKeys>("interop-key-rotation", {"faulty"}), "route"),
              testing::HasSubstr("a's route to z (2001:db8:5::/48) goes by z"));
  EXPECT_THAT(failures(run_with<RestartsForNewKeys>("interop-key-rotation", {"faulty"}), "route"),
              testing::HasSubstr("a's route to b (2001:db8:3::/48) is absent"));
}

struct ForgetsTheSource : testbed::ReferenceSpeaker {
  using ReferenceSpeaker::ReferenceSpeaker;
  bool try_forward_from(const Prefix& prefix, const Prefix& /*source*/, const Gateway& gateway) override {
    return try_forward(prefix, gateway);
  }
};

TEST(ASourceSpecificRoute, FailsIfItTakesOtherPackets) {
  EXPECT_THAT(failures(run_with<ForgetsTheSource>("interop-source-specific", {"faulty"}), "specificity"),
              testing::HasSubstr("from 2001:db8:ff00::/40) takes a packet from 2001:db8:fe00::"));
}

}  // namespace
}  // namespace babelspec::lab
