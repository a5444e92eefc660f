// The whole suite on the real daemons. docs/results.md publishes the same failures.

#include "conformance/certify/tests/certify_shell.hpp"
#include "conformance/report/baseline.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::certify {
namespace {

struct Peer {
  std::string name;
  std::string version;
};

class WholeSuite : public CertifyShell, public testing::WithParamInterface<Peer> {};

TEST_P(WholeSuite, FindsThePublishedFailuresAndNoOthers) {
  const auto& [name, version] = GetParam();
  SKIP_IF(testbed::why_no_daemon(name));
  const std::string found = testbed::find_target(name).version;
  if (found != version) GTEST_SKIP() << "the results are for " << name << " " << version << ", not " << found;

  const auto ran = shell("babelspec certify " + name);
  ASSERT_EQ(ran.status, 1) << ran.out << ran.err;
  const report::Report whole = report();
  EXPECT_EQ(whole.clock, "virtual");

  using report::Standing;
  const auto published = report::Baseline::read(SOURCE_DIR "/docs/debian-12-baseline.toml", {});
  for (const report::CaseResult& result : whole.cases) {
    const Standing standing = published.standing(whole, result);
    // babeld retracts a prefix that it reads beyond its table, so its heap decides whether that is malformed.
    if (standing == Standing::unexpected_pass && result.id == "rfc8966/4.3/sent-tlvs-well-formed") continue;
    EXPECT_TRUE(standing == Standing::ordinary || standing == Standing::known_failure)
        << result.id << ": " << (result.message.empty() ? "no longer fails" : result.message);
  }

  // The command that a failure gives has to find it again.
  for (const bool monitor : {false, true}) {
    const auto failure = std::ranges::find_if(whole.cases, [&](const report::CaseResult& result) {
      return result.monitor == monitor && result.verdict >= Verdict::warn;
    });
    ASSERT_NE(failure, whole.cases.end());
    shell(failure->rerun);
    EXPECT_EQ(result_of(report("out/rerun"), failure->id).verdict, failure->verdict) << failure->rerun;
  }
}

INSTANTIATE_TEST_SUITE_P(Debian12, WholeSuite,
                         testing::Values(Peer{"babeld", "1.12.1"}, Peer{"bird", "2.0.12"},
                                         Peer{"frr", "8.4.4"}),
                         [](const auto& test) { return test.param.name; });

using Babelref = CertifyShell;

TEST_F(Babelref, PassesTheWholeSuite) {
  SKIP_IF(testbed::why_no_sandbox());
  const auto ran = shell("babelspec certify babelref");
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_EQ(report().count(Verdict::warn), 0) << ran.out;
}

TEST_F(Babelref, PassesOnTheRealClockToo) {
  SKIP_IF(testbed::why_no_sandbox());
  const auto ran = shell(
      "babelspec certify babelref --clock real --only rfc8966/3.3/ack-request-answered --only "
      "rfc8966/4.6.8/");
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_GT(report().count(Verdict::pass), 5);
}

}  // namespace
}  // namespace babelspec::certify
