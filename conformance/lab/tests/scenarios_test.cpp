#include <gmock/gmock.h>

#include "conformance/lab/lab.hpp"
#include "conformance/lab/output.hpp"
#include "conformance/lab/scenario_file.hpp"
#include "conformance/testbed/tests/needs.hpp"

namespace babelspec::lab {
namespace {

LabResult passed(const std::string& scenario, const LabOptions& options) {
  LabResult lab = run_lab(find_scenario(scenario, options.seed), options);
  EXPECT_EQ(lab.verdict(), Verdict::pass) << console_report(lab, false);
  return lab;
}

std::size_t skipped_checks(const RunResult& run) {
  return std::ranges::count(run.checks, Verdict::skip, &Check::verdict);
}

TEST(BuiltIn, TheReferencePassesEachAndTheMonitorFindsNothing) {
  for (const EmbeddedFile& file : built_in_scenarios()) {
    const LabResult lab = passed(std::filesystem::path(file.name).stem(), {});
    for (const RunResult& run : lab.runs) {
      EXPECT_EQ(run.verdict(), Verdict::pass) << file.name;
      EXPECT_EQ(skipped_checks(run), 0) << file.name;
      EXPECT_TRUE(run.findings.empty()) << console_report(lab, false);
    }
  }
}

TEST(BuiltIn, OtherMeshesConvergeToo) {
  for (const std::uint64_t seed : {2, 3, 4}) passed("mesh", {.seed = seed});
}

TEST(BuiltIn, TheSeedDecidesTheRun) {
  const auto capture = [](std::uint64_t seed) { return passed("reboot", {.seed = seed}).runs.at(0).capture; };
  EXPECT_TRUE(capture(1) == capture(1));
  EXPECT_FALSE(capture(1) == capture(2));
}

class WithDaemons : public testing::Test {
 protected:
  void SetUp() override {
    for (const char* name : {"babelref", "babeld", "bird", "frr"}) {
      SKIP_IF(testbed::why_no_daemon(name));
    }
  }
};

TEST_F(WithDaemons, AMixedDiamondPrefersTheNearPath) {
  const LabResult lab = passed("diamond", {.targets = {"babeld", "bird", "frr", "babelref"}});
  EXPECT_EQ(skipped_checks(lab.runs.at(0)), 0);
}

TEST_F(WithDaemons, DaemonsAndTheReferenceRecoverFromStarvationAndAReboot) {
  passed("starvation", {.targets = {"babelref", "bird", "reference", "babeld"}});
  passed("reboot", {.targets = {"babeld", "babelref", "reference"}});
}

TEST_F(WithDaemons, EveryPairInteroperates) {
  const LabResult lab =
      run_lab(find_scenario("interop", 1), {.targets = {"babelref", "babeld", "bird", "frr"}});
  ASSERT_EQ(lab.runs.size(), 10);
  for (const RunResult& run : lab.runs) {
    const bool both = run.participants[1].has_rtt && run.participants[2].has_rtt;
    // FRR 10.3 takes no notice of BIRD's retractions, so a packet loops once BIRD's hold time is over.
    const bool loops = run.name == "bird+frr" && run.participants[2].version == "10.3";
    EXPECT_EQ(matrix_cell(run), loops  ? "fail"
                                : both ? "pass, 65.0 ms"
                                       : "pass, no RTT")
        << console_report(lab, false);
  }
}

TEST_F(WithDaemons, EveryPairThatHasAnExtensionInteroperates) {
  for (const char* name : {"hmac", "blake2s", "key-rotation", "source-specific", "v4-via-v6"}) {
    const LabResult lab = passed(std::string("interop-") + name, {.targets = {"babelref", "babeld", "bird"}});
    const auto played = std::ranges::count(lab.runs, Verdict::pass, &RunResult::verdict);
    EXPECT_GE(played, 3) << name;  // Each extension is in two of the three, at least.
  }
}

TEST_F(WithDaemons, ARunThatOnlyTheReferenceCanPlayIsSkipped) {
  Scenario scenario = find_scenario("noisy-paths", 1);
  scenario.runs.erase(scenario.runs.begin());
  const LabResult lab = run_lab(scenario, {.targets = {"reference", "babeld"}});
  EXPECT_EQ(lab.verdict(), Verdict::skip);
  EXPECT_THAT(lab.runs.at(0).skipped, testing::HasSubstr("b runs babeld"));
}

}  // namespace
}  // namespace babelspec::lab
