// Whatever a router is written in, and however it keeps time, the clock does not change its verdicts.

#include <fmt/format.h>

#include "conformance/certify/tests/certify_shell.hpp"
#include "conformance/testbed/tests/toy_target.hpp"

namespace babelspec::certify {
namespace {

const std::string speakers = BINARY_DIR "/tests/speakers/";
const std::string answered = "rfc8966/3.3/ack-request-answered";
const std::string in_time = "rfc8966/4.6.3/ack-within-interval";

struct Runtime {
  std::string name;
  std::string needs = speakers + name;
  std::string command = needs;

  bool is_here() const { return std::filesystem::exists(needs); }
};

void PrintTo(const Runtime& runtime, std::ostream* out) { *out << runtime.name; }

std::vector<Runtime> runtimes() {
  return {{"c"},
          {"static"},
          {"musl"},
          {"musl_static"},
          {"go"},
          {"rust"},
          {"asan"},
          {"python", "/usr/bin/python3", SOURCE_DIR "/conformance/certify/tests/speakers/speaker.py"},
          {"valgrind", "/usr/bin/valgrind", "valgrind -q " + speakers + "c"}};
}

class Clocks : public CertifyShell {
 protected:
  void SetUp() override { SKIP_IF(testbed::why_no_sandbox()); }

  // The command that runs one case on a speaker, and writes the folder `out`.
  std::string certify(const std::string& out, const Runtime& runtime, int percent,
                      const std::string& id) const {
    shell.write(out + ".toml", fmt::format("schema = 1\nname = 'speaker'\nbinary = ['{}']\nstartup = '5min'\n"
                                           "start = 'exec {} {} $INTERFACES'\n",
                                           runtime.needs, runtime.command, percent));
    return fmt::format("babelspec certify {0}.toml --out {0} --only {1}", out, id);
  }

  Verdict verdict(const std::string& out, const std::string& id) const {
    return result_of(report(out), id).verdict;
  }
};

class EachRuntime : public Clocks, public testing::WithParamInterface<Runtime> {};

TEST_P(EachRuntime, IsJudgedToAFewMillisecondsOnTheVirtualClock) {
  if (!GetParam().is_here()) GTEST_SKIP() << "there is no " << GetParam().needs;
  const auto prompt = shell(certify("prompt", GetParam(), 98, in_time) + " --clock virtual");
  EXPECT_EQ(verdict("prompt", in_time), Verdict::pass) << prompt.out << prompt.err;
  const auto late = shell(certify("late", GetParam(), 103, in_time) + " --clock virtual");
  EXPECT_EQ(verdict("late", in_time), Verdict::fail) << late.out << late.err;
}

INSTANTIATE_TEST_SUITE_P(Speakers, EachRuntime, testing::ValuesIn(runtimes()),
                         [](const auto& test) { return test.param.name; });

// The runs go side by side, as they mostly wait. Their margins are seconds, so that load changes nothing.
TEST_F(Clocks, AgreeOnEveryRuntime) {
  std::vector<std::tuple<std::string, std::string, Verdict>> expected;
  std::string commands;
  for (const Runtime& runtime : runtimes()) {
    for (const auto& [percent, id, right] :
         {std::tuple{5, answered, Verdict::pass}, std::tuple{150, in_time, Verdict::fail}}) {
      for (const char* clock : {"virtual", "real"}) {
        if (!runtime.is_here()) continue;
        const std::string out = fmt::format("{}-{}-{}", runtime.name, percent, clock);
        commands += fmt::format("{} --clock {} & ", certify(out, runtime, percent, id), clock);
        expected.emplace_back(out, id, right);
      }
    }
  }
  const auto ran = shell(commands + "wait");
  for (const auto& [out, id, right] : expected) EXPECT_EQ(verdict(out, id), right) << out << ran.err;
}

TEST_F(Clocks, ATargetThatTakesUpIoUringLaterMovesToTheRealOne) {
  shell.write("toy.toml", testbed::toy_target_file("exec \"$BINARY\" poll io_uring"));
  const std::string command = "babelspec certify toy.toml --only rfc8966/4/speaks --only " + answered;
  const auto moved = shell(command);
  EXPECT_THAT(moved.err, testing::ContainsRegex("runs on the real one.*io_uring"));
  EXPECT_EQ(report().clock, "real");

  const auto refused = shell(command + " --clock virtual");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("it uses io_uring"));
}

TEST_F(Clocks, WhereTheKernelForbidsTheVirtualOneTheRealOneIsUsed) {
  std::string commands;
  const std::vector<std::string> calls{"ptrace", "seccomp", "process_vm_readv"};
  for (const std::string& call : calls)
    commands +=
        fmt::format("$BUILD/tests/forbid {0} {1} 2> {0}.err & ", call, certify(call, {"c"}, 5, answered));
  shell(commands + "wait");
  for (const std::string& call : calls) {
    EXPECT_THAT(shell.read(call + ".err"), HasSubstr("does not allow " + call));
    EXPECT_EQ(report(call).clock, "real");
    EXPECT_EQ(verdict(call, answered), Verdict::pass);
  }
}

TEST_F(Clocks, LeakSanitizerStillReports) {
  const Runtime leaky{"asan"};
  if (!leaky.is_here()) GTEST_SKIP() << "there is no " << leaky.needs;
  // Without an interface it exits at once, and the sanitizer then traces it to look for leaks.
  shell.write("toy.toml", testbed::toy_target_file("LSAN_OPTIONS=verbosity=1:log_threads=1 " + leaky.command +
                                                   " 2>&1 | grep 'Processing thread'; exit 9"));
  const auto ran = shell("babelspec certify toy.toml --clock virtual --only " + answered);
  EXPECT_THAT(ran.out + ran.err, HasSubstr("Processing thread"));
}

}  // namespace
}  // namespace babelspec::certify
