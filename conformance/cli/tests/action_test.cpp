// Runs the steps of action.yml as a runner would. The system's tools are mocks, so nothing here is changed.

#include <regex>

#include "conformance/certify/tests/certify_shell.hpp"

namespace babelspec::certify {
namespace {

class Action : public CertifyShell {
 protected:
  Action() {
    mock("id", "echo 1000");
    mock("sudo", R"(echo "sudo $*" >>"$CALLS")");
    mock("sysctl", R"([ "$1" = -n ] && [ "$BAN" ] && echo "$BAN")");
    mock("dpkg-query", R"(shift 3; printf '<%s installed>' "$@")");
    shell.write("calls", "");
  }

  void mock(const std::string& name, const std::string& script) const {
    shell.write("mocks/" + name, "#!/bin/sh\n" + script + "\n");
    std::filesystem::permissions(shell.path() / "mocks" / name, std::filesystem::perms::owner_all);
  }

  // As the cache would.
  void restore_programs() const {
    shell(R"(mkdir -p temp/babelspec && ln -s "$BUILD/babelspec" temp/babelspec)");
  }

  // A checkout with few sources, whose build makes empty programs.
  void make_checkout() const {
    shell(
        R"(mkdir -p top/cmake top/conformance top/reference top/support && cp -r "$SOURCE/scripts" top && touch top/CMakeLists.txt)");
    mock("cmake", "mkdir -p build");
    mock(
        "ninja",
        R"(echo ninja >>"$CALLS"; mkdir -p build/libexec; cd build; touch babelspec babelref libexec/helper; chmod +x babelspec)");
  }

  test::Ran step(const std::string& name, const std::map<std::string, std::string>& variables = {},
                 const std::string& top = "\"$SOURCE\"") const {
    std::string command =
        R"(: >output; : >summary; PATH=$PWD/mocks:$PATH CALLS=$PWD/calls RUNNER_TEMP=$PWD/temp GITHUB_OUTPUT=$PWD/output GITHUB_STEP_SUMMARY=$PWD/summary)";
    for (const auto& [variable, value] : variables)
      command += fmt::format(" {}={}", variable, shell_word(value));
    return shell(fmt::format("{} {}/scripts/action.sh {}", command, top, name));
  }

  const std::string one_case = "--only\n  rfc8966/3.4.1/starts-sending\r\n\n--seed=3\n";
};

TEST_F(Action, CertifiesAndWritesASummary) {
  restore_programs();
  const auto ran =
      step("certify",
           {{"INPUT_TARGET", "reference"}, {"INPUT_ARGUMENTS", one_case}, {"INPUT_COMPARE_WITH", "none"}});
  EXPECT_EQ(ran.status, 0) << ran.err;
  EXPECT_EQ(report("babelspec-reports").seed, 3);
  EXPECT_THAT(shell.read("summary"), AllOf(HasSubstr("## Babel conformance: passed"), HasSubstr("`1 pass ("),
                                           HasSubstr("earlier reports could not be read")));
  EXPECT_EQ(shell.read("output"), "status=0\n");
  EXPECT_EQ(shell.read("calls"), "");
}

TEST_F(Action, TheBaselineDecidesAndTheSummarySaysWhatChanged) {
  SKIP_IF(testbed::why_no_sandbox());
  restore_programs();
  std::map<std::string, std::string> inputs{
      {"INPUT_TARGET", "babelref"}, {"INPUT_ARGUMENTS", one_case}, {"INPUT_OUT", "before"}};
  ASSERT_EQ(step("certify", inputs).status, 0);
  mock("broken build", "[ \"$1\" = --version ] && echo 2.0");
  inputs["INPUT_BINARY"] = "mocks/broken build";
  inputs["INPUT_OUT"] = "after";
  inputs["INPUT_COMPARE_WITH"] = "before";
  EXPECT_EQ(step("certify", inputs).status, 1);
  EXPECT_THAT(shell.read("summary"), AllOf(HasSubstr("conformance: failed"), HasSubstr("New failures (1)"),
                                           HasSubstr("Newly failing (1)")));

  shell.write("known.toml", "schema = 1\n[known-failures.babelref]\n'rfc8966/3.4.1/starts-sending' = ''\n");
  inputs["INPUT_BASELINE"] = "known.toml";
  EXPECT_EQ(step("certify", inputs).status, 0);
  EXPECT_THAT(shell.read("summary"), HasSubstr("Known to the baseline (1)"));
}

TEST_F(Action, InputsStayText) {
  restore_programs();
  const std::string text = "-x $(touch planted) `touch planted`; touch planted *";
  for (const char* input : {"INPUT_TARGET", "INPUT_BINARY", "INPUT_BASELINE", "INPUT_ARGUMENTS"}) {
    std::map<std::string, std::string> inputs{{"INPUT_TARGET", "babelref"}};
    inputs[input] = text;
    shell.write("babelspec-reports/summary.md", "of an earlier run");
    const auto ran = step("certify", inputs);
    EXPECT_EQ(ran.status, 2) << input;
    EXPECT_THAT(ran.err, HasSubstr(text)) << input;
    EXPECT_THAT(shell.read("summary"), HasSubstr("There is no report"));
  }
  EXPECT_EQ(step("certify", {{"INPUT_TARGET", "reference"},
                             {"INPUT_ARGUMENTS", one_case},
                             {"INPUT_OUT", text},
                             {"INPUT_COMPARE_WITH", text}})
                .status,
            0);
  EXPECT_THAT(shell.read("summary"), HasSubstr("No verdict changed"));
  EXPECT_FALSE(std::filesystem::exists(shell.path() / "planted"));
  EXPECT_THAT(step("certify").err, HasSubstr("\"target\" is empty"));
}

TEST_F(Action, LiftsAppArmorsBanOnlyWhileItRuns) {
  restore_programs();
  EXPECT_EQ(step("certify", {{"INPUT_TARGET", "unknown"}, {"BAN", "0"}}).status, 2);
  EXPECT_EQ(shell.read("calls"), "");
  EXPECT_EQ(step("certify", {{"INPUT_TARGET", "unknown"}, {"BAN", "1"}}).status, 2);
  EXPECT_EQ(shell.read("calls"),
            "sudo sysctl -qw kernel.apparmor_restrict_unprivileged_userns=0\n"
            "sudo sysctl -qw kernel.apparmor_restrict_unprivileged_userns=1\n");
}

TEST_F(Action, BuildsOnlyWhenTheCacheMisses) {
  make_checkout();
  for (int i = 0; i < 2; ++i) {
    const auto ran = step("build", {}, "top");
    EXPECT_EQ(ran.status, 0) << ran.err;
  }
  EXPECT_EQ(shell.read("calls"), "ninja\n");
  EXPECT_TRUE(std::filesystem::exists(shell.path() / "temp/babelspec/libexec/helper"));
}

TEST_F(Action, TheCacheKeyFollowsTheSourcesAlone) {
  make_checkout();
  const auto key_after = [&](const std::string& change) {
    shell(change);
    EXPECT_EQ(step("key", {}, "top").status, 0);
    return shell.read("output");
  };
  const std::string first = key_after(":");
  EXPECT_THAT(first,
              testing::MatchesRegex("key=babelspec-[a-z0-9_]+-[0-9a-f]{32}\nprograms=/.*/temp/babelspec\n"));
  EXPECT_EQ(key_after("touch -d yesterday top/CMakeLists.txt top/README.md"), first);
  EXPECT_NE(key_after("echo >top/conformance/case.cpp"), first);
}

TEST_F(Action, ItsFileHandsEveryInputToTheScriptAndPutsNoneInACommand) {
  const std::string action = read_file(SOURCE_DIR "/action.yml", 1 << 20);
  const auto matches = [](const std::string& text, const char* pattern) {
    const std::regex expression(pattern);
    return std::set<std::string>(std::sregex_token_iterator(text.begin(), text.end(), expression), {});
  };
  EXPECT_EQ(matches(action, "INPUT_[A-Z_]+"),
            matches(read_file(SOURCE_DIR "/scripts/action.sh", 1 << 20), "INPUT_[A-Z_]+"));
  EXPECT_THAT(matches(action, "run:.*"),
              AllOf(testing::SizeIs(3),
                    Each(testing::MatchesRegex(
                        R"(run: '"\$GITHUB_ACTION_PATH/scripts/action.sh" (key|build|certify)')"))));
}

}  // namespace
}  // namespace babelspec::certify
