#include "conformance/certify/tests/certify_shell.hpp"

namespace babelspec::certify {
namespace {

using Command = CertifyShell;

TEST_F(Command, CertifiesTheReferenceByDefault) {
  const auto ran = shell("babelspec certify --only rfc9616/4");
  EXPECT_EQ(ran.status, 0) << ran.err;
  EXPECT_THAT(ran.out, testing::ContainsRegex("rtt-max +120 ms"));
  EXPECT_THAT(ran.out, testing::ContainsRegex("smoothing +0.836"));
  EXPECT_THAT(ran.out, Not(HasSubstr("\x1b")));
  EXPECT_EQ(report().series.size(), 2);
  EXPECT_THAT(shell.read("out/reference/junit.xml"), HasSubstr("<testcase"));
}

TEST_F(Command, ShardsMergeIntoTheWholeRun) {
  const auto ran = shell(
      "c='babelspec certify --only rfc8966/4'; $c --out whole && $c --shard 1/2 --out a && $c --shard 2/2 "
      "--out b && "
      "babelspec merge a b --out merged");
  ASSERT_EQ(ran.status, 0) << ran.err;
  EXPECT_TRUE(std::ranges::is_permutation(report("merged").cases, report("whole").cases));
}

TEST_F(Command, EachModeIsATargetOfItsOwn) {
  const auto ran = shell("babelspec certify --modes all --only rfc8966/B/hello-interval");
  ASSERT_EQ(ran.status, 0) << ran.err;
  std::map<std::string, Verdict> verdicts;
  for (const auto& each : report::read_folder(shell.path() / "out"))
    verdicts[each.report.target.name] = each.report.cases.at(0).verdict;
  EXPECT_EQ(verdicts.size(), 8);
  EXPECT_EQ(verdicts.at("reference"), Verdict::pass);
  EXPECT_EQ(verdicts.at("reference-unicast"), Verdict::pass);
  EXPECT_EQ(verdicts.at("reference-short-intervals"), Verdict::skip);
}

TEST_F(Command, ARouterThatDoesNotStartCanBeInCi) {
  SKIP_IF(testbed::why_no_sandbox());
  shell.write("new.toml", "schema = 1\nname = 'new'\nbinary = ['/bin/sh']\nstart = 'echo to do; exit 3'\n");
  const auto first = shell("babelspec certify new.toml");
  EXPECT_EQ(first.status, 2);
  EXPECT_THAT(first.out, testing::ContainsRegex("does not start sending.*status 3.*to do"));
  const auto ran = shell(
      "c='babelspec certify new.toml'; $c --write-baseline b.toml && for i in 1 2; do "
      "$c --shard $i/2 --out p$i --baseline b.toml || exit; done && babelspec merge p1 p2 --out out "
      "--baseline b.toml");
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_EQ(report().count(Verdict::fail), 1);
}

TEST_F(Command, AnEndlessReportIsNotMerged) {
  const auto ran =
      shell("mkdir a && ln -s /dev/zero a/report.json && ulimit -v 2000000 && babelspec merge a --out b");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("larger than the limit"));
}

TEST_F(Command, ARuleAloneIsJudgedOnEveryCase) {
  ASSERT_EQ(shell("babelspec certify --only rfc8966/4.6.4/sent-acks-unicast").status, 0);
  ASSERT_EQ(report().cases.size(), 1);
  EXPECT_EQ(report().cases[0].verdict, Verdict::pass);
}

TEST_F(Command, KeepsCapturesOfPassesOnRequestAndDropsStaleOnes) {
  const std::string run = "babelspec certify --only rfc8966/4.2/bad-magic-ignored";
  const std::string capture = "out/reference/rfc8966/4.2/bad-magic-ignored.pcapng";
  EXPECT_THAT(shell(run + " --all-captures && babelspec replay --decode " + capture).out,
              HasSubstr("magic is not 42"));
  EXPECT_EQ(shell(run + " && test ! -e " + capture).status, 0);
}

TEST_F(Command, ALeadingZeroDoesNotMeanOctal) {
  ASSERT_EQ(shell("babelspec certify --only rfc8966/4.6.1/ --seed 010 --jobs 08").status, 0);
  EXPECT_EQ(report().seed, 10);
}

TEST_F(Command, ListsAndExplains) {
  EXPECT_EQ(shell("babelspec list --ids rfc8966/4.6.1/").out, "rfc8966/4.6.1/pad1-skipped\n");
  EXPECT_THAT(shell("babelspec explain rfc8966/4.6.1/pad1-skipped").out,
              HasSubstr("conformance/cases/rfc8966/packets.cpp:"));
  EXPECT_THAT(shell("babelspec explain rfc8966/4.6.9/stray-bits-cleared").out,
              testing::ContainsRegex("A sends .* with bits set beyond Plen.*Expect a route to"));
  EXPECT_THAT(shell("babelspec explain 8966-4.6.1-pad1").out, HasSubstr("rfc8966/4.6.1/pad1-skipped"));
  EXPECT_THAT(shell("babelspec requirements").out, HasSubstr("5 that cannot be seen from outside"));
}

TEST_F(Command, BadArgumentsAreRefusedByName) {
  shell.write("typo.toml", "schema = 1\n[known-failures.reference]\n'rfc8966/4/no-such-case' = ''\n");
  const std::pair<std::string, std::string> mistakes[] = {
      {"certify babled", "unknown target \"babled\""},
      {"certify absent.toml", "cannot read absent.toml"},
      {"certify reference reference", "two targets are named reference"},
      {"certify --only rfc1", "--only rfc1: no case"},
      {"certify --skip rfc", "leaves no case"},
      {"certify --shard 3/2", "--shard 3/2"},
      {"certify --seed -1", "-1 is not a whole number"},
      {"certify --jobs 0", "0 is not a whole number from 1"},
      {"certify --modes unicast,loud", "--modes loud: there is no such mode"},
      {"certify --clock sundial", "sundial"},
      {"certify --binary /bin/true", "do not apply"},
      {"certify babeld --binary absent", "absent is not an executable file"},
      {"certify appliance", "needs --interfaces"},
      {"certify --interfaces nonesuch0,nonesuch1", "no interface \"nonesuch0\""},
      {"certify --baseline typo.toml", "typo.toml:"},
      {"certify --out /dev/null/out", "cannot write /dev/null/out"},
      {"certify --write-baseline /dev/null/b.toml", "cannot write /dev/null/b.toml"},
      {"explain nothing", "neither a case nor a requirement"},
      {"list nothing", "no case's id starts with nothing"},
  };
  for (const auto& [arguments, message] : mistakes) {
    const auto ran = shell("babelspec " + arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_THAT(ran.err, HasSubstr(message)) << arguments;
  }
  EXPECT_EQ(shell("ls out/reference").out, "") << "a run began before its mistake was found";
}

}  // namespace
}  // namespace babelspec::certify
