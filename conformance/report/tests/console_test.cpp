#include "conformance/report/console.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>

#include <cstdlib>
#include <thread>

#include "conformance/report/progress.hpp"
#include "conformance/report/tests/samples.hpp"
#include "support/descriptor.hpp"
#include "support/files.hpp"
#include "support/terminal.hpp"

namespace babelspec::report {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(Console, ReadsLikeTheContentsPage) {
  EXPECT_EQ(console_report(sample_report(), {}, {.out = "out"}), R"(example 1.2 (virtual clock, seed 7)

RFC 8966  The Babel Routing Protocol
  4  On the wire                                                  1 fail
    FAIL  A packet from another port is ignored
    4.2  Header, body and trailer                                 1 pass

RFC 9616  The RTT extension
  3  Measuring the RTT
    3.2  Stamping and echoing                                     1 skip
      skip  A timestamped IHU travels with a Hello (no timestamped IHU was sent)

FAIL rfc8966/4/wrong-source-port                                  MUST, RFC 8966 section 4
  expected  no Acknowledgment
  saw       frame 2: Acknowledgment
  capture   out/example/rfc8966/4/wrong-source-port.pcapng
  rerun     babelspec certify ./example.toml --only rfc8966/4/wrong-source-port --seed 7

Seen from outside           measured  configured         RFC
  rtt-max                   119.5 ms      120 ms      120 ms
  smoothing                    0.836           -       0.836

Findings by impact
  none in practice: 1 fail
)");
  EXPECT_THAT(console_report(sample_report(), {}, {.list_passes = true}),
              HasSubstr("pass  A packet with another Magic is ignored\n"));
  EXPECT_THAT(
      console_summary(sample_report(), {}, {}),
      testing::MatchesRegex("example 1.2: 1 pass, 1 fail, 1 skip; 2 of [0-9]+ requirements exercised; "
                            "10 min of protocol time in 1.5 s\n"));
}

TEST(Console, GivesASharedReasonOnce) {
  for (const Verdict verdict : {Verdict::skip, Verdict::error}) {
    Report report;
    for (const char* id : {"rfc9616/3/a", "rfc9616/4/b", "rfc9616/5/c"}) {
      report.cases.push_back(outcome(id, verdict, "the reason"));
    }
    const std::string text = console_report(report, {}, {.list_passes = true});
    EXPECT_THAT(text, HasSubstr(verdict == Verdict::skip ? "3 cases skipped: the reason" : "2 more cases"));
    EXPECT_EQ(text.find("the reason"), text.rfind("the reason"));
  }
}

TEST(Console, TellsKnownFailuresFromSurprises) {
  Report report = sample_report();
  report.cases[2].verdict = Verdict::pass;
  const auto baseline = Baseline::read(fixtures + "baseline-schema-1.toml", {});
  EXPECT_THAT(console_report(report, baseline, {}),
              AllOf(HasSubstr("is ignored (known)"), Not(HasSubstr("rerun")),
                    HasSubstr("UNEXPECTED PASS " + hello_rule)));
  EXPECT_THAT(console_summary(report, baseline, {}), HasSubstr("1 fail (1 known), 1 unexpected pass;"));
}

TEST(Console, EndsWithTheCausesWorstFirst) {
  Report report;
  for (const auto& [id, broken] : {std::pair{"rfc8966/3/a", "8966-4-hop-limit"},
                                   {"rfc8966/3/b", "8966-3.4-neighbour-entry"},
                                   {"rfc8966/3/c", "8966-3.6-unfeasible-never-selected"},
                                   {"rfc8966/3/d", "8966-3.6-unfeasible-never-selected"}}) {
    report.cases.emplace_back(outcome(id, Verdict::fail)).broken = broken;
  }
  const std::string text = console_report(report, {}, {});
  EXPECT_THAT(text, testing::ContainsRegex("rfc8966/3/c +RFC 8966 section 3.6\n"));
  EXPECT_THAT(text.substr(text.find("Findings by impact")),
              testing::ContainsRegex("loop +FAIL  rfc8966/3/c and 1 more\n.*lost link +FAIL  rfc8966/3/b\n"
                                     ".*none in practice: 1 fail\n$"));
}

TEST(Console, AnnotatesEachCauseOnOneLineForGithub) {
  Report report = blocked_report();
  report.cases[0].logged = {"::error::forged"};
  const std::string text = console_report(report, {}, {.annotate = true});
  EXPECT_THAT(text, testing::StartsWith("::error title=example%3A rfc8966/3.4/acquired (lost link)::Title"));
  EXPECT_THAT(text, Not(testing::ContainsRegex("\n *::")));
}

TEST(Console, KeepsHostileTextAsText) {
  const std::string text =
      console_report(hostile_report(), {}, {}) + console_summary(hostile_report(), {}, {});
  EXPECT_THAT(text,
              AllOf(HasSubstr("\\x1b[2J\\xff"), Not(HasSubstr("\x1b")), Not(HasSubstr("\nFAIL forged"))));
}

class Terminal : public testing::Test {
 protected:
  void SetUp() override {
    ::setenv("TERM", "xterm", 1);
    ::unsetenv("NO_COLOR");
    if (!screen || ::unlockpt(screen.get()) != 0) GTEST_SKIP() << "this machine has no pseudo-terminals";
    terminal = Descriptor(::open(::ptsname(screen.get()), O_RDWR | O_NOCTTY));
  }

  std::string shown() {
    terminal = {};  // Reading ends once the other side is closed.
    std::string text;
    for (char c = 0; ::read(screen.get(), &c, 1) == 1;) text += c;
    return text;
  }

  Descriptor screen{::posix_openpt(O_RDWR | O_NOCTTY)};
  Descriptor terminal;
};

TEST_F(Terminal, HasColourUnlessTheUserDeclines) {
  EXPECT_TRUE(wants_colour(terminal.get()));
  EXPECT_THAT(console_report(sample_report(), {}, {.colour = true}), HasSubstr("\x1b[1;31mFAIL\x1b[0m"));
  ::setenv("NO_COLOR", "1", 1);
  EXPECT_FALSE(wants_colour(terminal.get()));
}

TEST_F(Terminal, ShowsProgressFromSeveralThreadsAndErasesIt) {
  {
    Progress progress("a\x1b", 20, terminal.get());
    const auto work = [&] {
      for (int i = 0; i < 10; ++i) progress.finished(outcome("id", Verdict::fail));
    };
    const std::array<std::jthread, 2> threads{std::jthread(work), std::jthread(work)};
  }
  EXPECT_THAT(shown(), testing::EndsWith("\ra? 20/20, 20 failed  id\x1b[K\r\x1b[K"));
}

TEST(Progress, OfALongRunIsWrittenInWholeLinesToAPipe) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  const Descriptor reader(ends[0]);
  const Descriptor writer(ends[1]);
  const Progress progress("a", 2, writer.get(), std::chrono::milliseconds(100));
  std::string line;
  for (char c = 0; c != '\n' && ::read(reader.get(), &c, 1) == 1;) line += c;
  EXPECT_EQ(line, "a 0/2 after 0 s\n");
}

TEST_F(Terminal, AFileGetsNeitherColourNorAShortRunsProgress) {
  const TemporaryFolder folder;
  const Descriptor file(::creat((folder / "log").c_str(), 0600));
  EXPECT_FALSE(wants_colour(file.get()));
  Progress("a", 1, file.get()).finished({});
  EXPECT_EQ(read_file(folder / "log", 100), "");
}

}  // namespace
}  // namespace babelspec::report
