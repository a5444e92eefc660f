// explore and play, as a user runs them.

#include "conformance/certify/tests/certify_shell.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::certify {
namespace {

using ExploreShell = CertifyShell;

const std::string lost_route = R"(neighbour a on link0
neighbour b on link1
a: update 2001:db8:a::/64 metric 100 seqno 7
wait 25s
a: retract 2001:db8:a::/64
expect b hears retraction 2001:db8:a::/64 within 4s
)";

TEST_F(ExploreShell, PlayGivesEachFileAVerdict) {
  shell.write("good.babel", lost_route);
  shell.write("bad one.babel", lost_route + "expect b hears update 2001:db8:a::/64 within 1s\n");
  EXPECT_EQ(shell("babelspec play good.babel").status, 0);
  EXPECT_EQ(result_of(report(), "play/good").verdict, Verdict::pass);

  const test::Ran ran = shell("babelspec play good.babel 'bad one.babel'");
  EXPECT_EQ(ran.status, 1);
  EXPECT_THAT(ran.out, testing::ContainsRegex("\nConversations +1 pass, 1 fail\n"));
  EXPECT_THAT(ran.out, HasSubstr("line 7: a route to 2001:db8:a::/64"));
  const report::CaseResult bad = report().cases.at(0);
  EXPECT_EQ(shell(bad.rerun).status, 1);
  EXPECT_EQ(shell("test -s out/reference/" + shell_word(bad.capture)).status, 0);

  EXPECT_EQ(shell("babelspec play *.babel --write-baseline known.toml").status, 0);
  EXPECT_EQ(shell("babelspec play *.babel --baseline known.toml").status, 0);
}

TEST_F(ExploreShell, PlayRefusesAMistakeBeforeItPlaysAnything) {
  shell.write("good.babel", lost_route);
  shell.write("typo.babel", lost_route + "wiat 1s\n");
  shell.write("empty.babel", "# Nothing.\n");
  for (const auto& [file, complaint] :
       {std::pair("typo.babel", "typo.babel:7: "), std::pair("empty.babel", "holds no step"),
        std::pair("absent.babel", "absent.babel"), std::pair("./good.babel", "rename one")}) {
    const test::Ran ran = shell(fmt::format("babelspec play good.babel {}", file));
    EXPECT_EQ(ran.status, 2) << file;
    EXPECT_THAT(ran.err, HasSubstr(complaint));
  }
  EXPECT_NE(shell("test -e out").status, 0);
}

TEST_F(ExploreShell, ShardsMerge) {
  const test::Ran ran = shell(
      "babelspec explore --conversations 9 --shard 1/2 --out one && "
      "babelspec explore --conversations 9 --shard 2/2 --out two && babelspec merge one two --out out");
  EXPECT_EQ(ran.status, 0) << ran.err;
  EXPECT_EQ(report("one").conversations, 5);
  EXPECT_EQ(report().conversations, 9);
  EXPECT_TRUE(report().complete());
}

TEST_F(ExploreShell, AKnownFailureThatIsNotMetIsNoUnexpectedPass) {
  shell.write("known.toml",
              "schema = 1\n[known-failures.reference]\n\"rfc8966/3.6/model-route-feasible\" = \"\"\n");
  EXPECT_EQ(shell("babelspec explore --conversations 5 --baseline known.toml").status, 0);
  EXPECT_EQ(shell("babelspec certify --only rfc8966/3.3 --baseline known.toml").status, 0);
}

TEST_F(ExploreShell, ExplainKnowsTheModelsRules) {
  EXPECT_THAT(shell("babelspec explain rfc8966/3.6/model-route-feasible").out,
              HasSubstr("8966-3.6-unfeasible-never-selected"));
}

TEST_F(ExploreShell, BirdsStaleFeasibilityAndSeqnoComparisonPlayAgain) {
  SKIP_IF(testbed::why_no_daemon("bird"));
  if (testbed::find_target("bird").version != "2.0.12") GTEST_SKIP() << "these are bugs of BIRD 2.0.12";
  const std::string start = "neighbour a on link0\nneighbour b on link1\nb: update 2001:db8::/48\n";
  for (const char* rest : {"a: update 2001:db8::/48 metric 1000\nwait 1s\nb: retract 2001:db8::/48\n",
                           "wait 1s\nb: update 2001:db8::/48 seqno 65341\n"}) {
    shell.write("bug.babel", start + rest);
    EXPECT_EQ(shell("babelspec play bug.babel --target bird").status, 1) << rest;
    EXPECT_EQ(shell("babelspec play bug.babel --target reference").status, 0) << rest;
  }
}

// FRR's routes share a nexthop object, and then the kernel's answer to a plain lookup can be wrong.
TEST_F(ExploreShell, ARouteIsSeenAfterAnotherWithItsNextHopHasGone) {
  SKIP_IF(testbed::why_no_daemon("frr"));
  shell.write("shared.babel", R"(neighbour a on link0
a: update 2001:db8:a::/64; update 2001:db8:a::/48 every 4s
a: forget 2001:db8:a::/48
wait 70s
expect nobody carries 2001:db8:a::/48
expect a carries 2001:db8:a::/64
)");
  shell("babelspec play shared.babel --target frr");
  EXPECT_EQ(result_of(report(), "play/shared").verdict, Verdict::pass);
}

TEST_F(ExploreShell, AnInterruptionKeepsWhatWasDone) {
  const test::Ran ran = shell(R"(babelspec explore --minutes 10 & pid=$!
    for _ in $(seq 3000); do grep -qs '"conversations"' out/reference/report.json && break; sleep 0.1; done
    kill -TERM $pid; wait $pid)");
  EXPECT_EQ(ran.status, 2);
  EXPECT_TRUE(report().interrupted);
  EXPECT_GT(report().conversations, 0);
}

TEST_F(ExploreShell, BabelrefGivesNoFinding) {
  SKIP_IF(testbed::why_no_daemon("babelref"));
  const test::Ran ran = shell("babelspec explore babelref --conversations 60");
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_EQ(report().count(Verdict::warn), 0) << ran.out;
}

}  // namespace
}  // namespace babelspec::certify
