// Unruly targets and unkind surroundings. Each has to end in the right verdict or a clear error, with no
// finished result lost and no process left.

#include "conformance/certify/tests/certify_shell.hpp"
#include "conformance/testbed/tests/toy_target.hpp"

namespace babelspec::certify {
namespace {

const std::string provoking_case = "rfc8966/3.4/newcomer-acquired";

class Harness : public CertifyShell {
 protected:
  void SetUp() override { SKIP_IF(testbed::why_no_sandbox()); }
  void TearDown() override { EXPECT_EQ(shell(count_processes).out, "0\n"); }

  // Every process of a run inherits this folder's name as MARK. A namespace lasts only as long as they do.
  test::Ran run(const std::string& command) const { return shell("export MARK=$PWD; " + command); }
  const std::string count_processes = "grep -lsxzF \"MARK=$PWD\" /proc/[0-9]*/environ | wc -l";

  test::Ran certify_toy(const std::string& start) const {
    shell.write("toy.toml", testbed::toy_target_file(start));
    return run("babelspec certify toy.toml --only " + provoking_case);
  }

  // Starts a long run on the real clock, and sends it a signal once it has saved a result.
  test::Ran signal_a_run(const std::string& signal) const {
    return shell(
        "MARK=$PWD env --default-signal=INT babelspec certify babelref --clock real --only rfc8966/3.3 "
        "--only rfc8966/3.7.1 & "
        "for i in $(seq 600); do grep -qs '\"pass\"' out/babelref/report.json && break; sleep 0.1; done; " +
        count_processes + " > before; kill -" + signal + " $!; wait $!; status=$?; " +
        "for i in $(seq 100); do [ $(" + count_processes + ") = 0 ] && break; sleep 0.1; done; exit $status");
  }
};

TEST_F(Harness, AMissingTargetIsNamed) {
  shell.write("t.toml", "schema = 1\nname = 'ghost'\nbinary = ['/no/such/daemon']\nstart = 'true'\n");
  const auto ran = run("babelspec certify t.toml");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("ghost is not installed: there is no program at /no/such/daemon"));
}

TEST_F(Harness, ATargetThatExitsAtOnceIsQuoted) {
  const auto ran = certify_toy("printf 'bad \\033[2Jconfig\\n'; exit 7");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(
      ran.err,
      HasSubstr("toy exited with status 7 after it was started. Its log ends:\n  | bad \\x1b[2Jconfig"));
  EXPECT_THAT(report().error, HasSubstr("status 7"));
}

TEST_F(Harness, ATargetThatGoesIntoTheBackgroundIsToldNotTo) {
  EXPECT_THAT(certify_toy("\"$BINARY\" poll &").err, HasSubstr("has to stay in the foreground"));
}

TEST_F(Harness, ASilentTargetIsQuoted) {
  const auto ran = certify_toy("echo waiting for nothing; exec sleep infinity");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("toy sent no Babel packet in 20 s. Its log ends:\n  | waiting for nothing"));
}

TEST_F(Harness, ATargetThatMisbehavesOnAStimulusFailsThatCase) {
  const std::pair<std::string, std::string> misdeeds[] = {
      {"crash", "killed by signal 11"},
      {"exit", "exited with status 3"},
      {"spin", "hung"},
      {"chatter", "hung"},
      {"block", "fell silent"},
      {"flood", "(flooded|without a pause|hung)"},
      {"fork", "more than 200 threads"},
  };
  for (const auto& [misdeed, seen] : misdeeds) {
    const auto ran = certify_toy("exec \"$BINARY\" poll " + misdeed);
    EXPECT_EQ(ran.status, 1) << misdeed << ": " << ran.out << ran.err;
    EXPECT_THAT(ran.out, Not(HasSubstr("\x1b")));
    const report::CaseResult result = result_of(report(), provoking_case);
    EXPECT_THAT(result.seen, testing::ContainsRegex(seen)) << misdeed;
    EXPECT_FALSE(shell.read("out/toy/" + result.capture).empty());
  }
}

// A case that does not pass on the real clock is run again.
TEST_F(Harness, ACrashCountsEvenIfItDoesNotRepeat) {
  shell.write("toy.toml", "writable = ['.']\n" + testbed::toy_target_file(R"(
echo >> "$HERE/starts"
[ $(wc -l < "$HERE/starts") != 2 ] || exec "$BINARY" poll crash
exec "$BUILD/tests/speakers/c" 0 $INTERFACES
)"));
  const auto ran = run("babelspec certify toy.toml --clock real --only rfc8966/3.3/ack-request-answered");
  EXPECT_EQ(ran.status, 1) << ran.err;
  EXPECT_THAT(ran.out, HasSubstr("killed by signal 11"));
}

TEST_F(Harness, AFinishedTargetIsSavedBeforeTheNextStarts) {
  shell.write("toy.toml",
              "writable = ['kept']\n" +
                  testbed::toy_target_file(R"(cp "$HERE/out/reference/report.json" "$HERE/kept")"));
  run("mkdir kept; babelspec certify reference toy.toml --only " + provoking_case);
  EXPECT_THAT(shell.read("kept/report.json"), HasSubstr(provoking_case));
}

TEST_F(Harness, CtrlCKeepsWhatWasFinished) {
  EXPECT_EQ(signal_a_run("INT").status, 2);
  EXPECT_GT(std::stoi(shell.read("before")), 3);
  EXPECT_TRUE(report().interrupted);
  EXPECT_GT(report().count(Verdict::pass), 0);
  EXPECT_EQ(report().count(Verdict::fail) + report().count(Verdict::error), 0);
}

TEST_F(Harness, SigkillLeavesAReportAndNoProcess) {
  EXPECT_EQ(signal_a_run("KILL").status, 128 + 9);
  EXPECT_GT(std::stoi(shell.read("before")), 3);
  EXPECT_TRUE(report().interrupted);
  EXPECT_GT(report().count(Verdict::pass), 0);
}

TEST_F(Harness, TwoRunsAtOnceBothFinish) {
  const auto ran = run("c='babelspec certify babelref --only rfc8966/4.2/'; $c & $c && wait $!");
  EXPECT_EQ(ran.status, 0) << ran.err;
  EXPECT_TRUE(report().complete());
  EXPECT_EQ(shell("find out -name '*.part'").out, "");
}

TEST_F(Harness, AClosedPipeCostsNoResult) {
  const auto ran = run("{ sleep 0.2; babelspec certify --only rfc8966/4 -v; echo $? > status; } | true");
  EXPECT_EQ(shell.read("status"), "2\n");
  EXPECT_THAT(ran.err, HasSubstr("cannot write to standard output"));
  EXPECT_TRUE(report().complete());
}

TEST_F(Harness, NorDoesOneOnStandardError) {
  shell.write("toy.toml", testbed::toy_target_file("exit 7"));
  run("{ sleep 0.2; babelspec certify toy.toml reference --only " + provoking_case + " 2>&1; } | true");
  EXPECT_THAT(shell.read("out/reference/report.json"), HasSubstr(provoking_case));
}

TEST_F(Harness, AFullDiskIsNamedAndTheVerdictsAreStillPrinted) {
  const auto ran = run(
      "mkdir out; unshare -m $([ $(id -u) = 0 ] || echo -r) sh -c 'mount -t tmpfs -o size=600k tmpfs out && "
      "babelspec certify --all-captures; status=$?; find out -name \"*.part\" > parts; cp -r out kept; exit "
      "$status'");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("No space left on device"));
  EXPECT_THAT(ran.out, testing::ContainsRegex("reference.*: [0-9]+ pass"));
  EXPECT_EQ(shell.read("parts"), "");
  EXPECT_FALSE(report("kept").complete());
}

TEST_F(Harness, NeedsNoRoot) {
  if (::geteuid() != 0) GTEST_SKIP() << "every other test of this run already shows it";
  const std::string as_nobody = "setpriv --reuid 65534 --regid 65534 --clear-groups ";
  if (shell(as_nobody + "unshare -rn true").status != 0)
    GTEST_SKIP() << "user namespaces are not allowed here";
  const auto ran =
      run(R"(cp -r "$BUILD/babelspec" "$BUILD/babelref" "$BUILD/libexec" . && chmod -R a+rwX . && )" +
          as_nobody + "./babelspec certify babelref --only rfc8966/4.6.8/link-local-next-hop");
  EXPECT_EQ(ran.status, 0) << ran.err;
  EXPECT_EQ(report().count(Verdict::pass), 1);
}

TEST_F(Harness, SaysWhatToDoWhereNamespacesAreForbidden) {
  const auto ran =
      run("unshare -r sh -c 'echo 0 > /proc/sys/user/max_user_namespaces && "
          "setpriv --bounding-set -all --inh-caps -all babelspec certify babelref'");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("Run babelspec as root"));
}

}  // namespace
}  // namespace babelspec::certify
