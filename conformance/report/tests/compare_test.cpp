#include <gmock/gmock.h>

#include <regex>

#include "conformance/report/digest.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/report/tests/samples.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::report {
namespace {

using testing::HasSubstr;
using testing::Not;

class CompareCommand : public testing::Test {
 protected:
  int run(const std::string& arguments = "old new") {
    write_folder(shell.path() / "old", {&before, 1}, {});
    write_folder(shell.path() / "new", {&after, 1}, {});
    const test::Ran ran = shell("babelspec compare " + arguments + " 2>&1");
    output = ran.out;
    return ran.status;
  }

  test::Shell shell;
  Report before = sample_report();
  Report after = sample_report();
  std::string output;
};

TEST(Comparison, SortsEveryChangeOfVerdict) {
  using enum Verdict;
  using enum Change;
  const std::tuple<Verdict, Verdict, Change, int> rows[] = {{pass, fail, newly_failing, 1},
                                                            {warn, fail, newly_failing, 1},
                                                            {skip, fail, newly_failing, 1},
                                                            {error, fail, newly_failing, 1},
                                                            {pass, error, newly_undecided, 2},
                                                            {fail, inconclusive, newly_undecided, 2},
                                                            {pass, warn, newly_warning, 0},
                                                            {skip, warn, newly_warning, 0},
                                                            {fail, pass, fixed, 0},
                                                            {fail, warn, fixed, 0},
                                                            {warn, pass, fixed, 0},
                                                            {fail, skip, no_longer_tested, 0},
                                                            {pass, skip, no_longer_tested, 0},
                                                            {skip, pass, newly_passing, 0},
                                                            {inconclusive, pass, newly_passing, 0}};
  for (const auto& [then, now, change, status] : rows) {
    SCOPED_TRACE(fmt::format("{} -> {}", to_string(then), to_string(now)));
    const Report before{.cases = {outcome("a", then), outcome("same", now)}};
    const Report after{.cases = {outcome("same", now), outcome("a", now)}};
    const auto comparisons = compare({&before, 1}, {&after, 1}, 0);
    EXPECT_THAT(comparisons.at(0).cases, testing::ElementsAre(testing::Pair(change, testing::SizeIs(1))));
    EXPECT_EQ(exit_status(comparisons), status);
  }
}

TEST_F(CompareCommand, TakesFoldersOrFilesAndSaysWhenNothingChanged) {
  for (const char* arguments :
       {"old new", "old/example new", "old/example/report.json new/example/report.json",
        "\"$SOURCE\"/conformance/report/tests/report-schema-1.json new"}) {
    EXPECT_EQ(run(arguments), 0) << output;
    EXPECT_THAT(output, HasSubstr("No verdict changed"));
  }
  EXPECT_EQ(run("old nowhere"), 2);
  EXPECT_THAT(output, HasSubstr("nowhere: No such file"));
  EXPECT_EQ(run("old new/index.html"), 2);
  EXPECT_THAT(output, HasSubstr("new/index.html: parse error"));
}

TEST_F(CompareCommand, ShowsFailuresFixesAndMeasurements) {
  after.target.version = "1.3";
  after.cases[0].verdict = Verdict::pass;
  after.cases[1] = outcome(after.cases[1].id, Verdict::fail, "it answered");
  after.measurements[0].value = 100;
  after.measurements[1].value = 0.84;
  EXPECT_EQ(run(), 1);
  EXPECT_EQ(output, R"(example 1.2 -> example 1.3
  old: 1 pass, 1 fail, 1 skip (virtual clock, seed 7)
  new: 1 pass, 1 fail, 1 skip (virtual clock, seed 7)

Newly failing (1)
  rfc8966/4.2/bad-magic  pass -> fail; RFC 8966 section 4.2
      it answered

Fixed (1)
  rfc8966/4/wrong-source-port  fail -> pass
      A packet from another port is ignored

Measurements that moved (1)
  rtt-max  119.5 ms -> 100 ms
)");
  EXPECT_EQ(run("old new --markdown --tolerance 0"), 1);
  EXPECT_THAT(output, HasSubstr("#### Fixed (1)\n\n- **`rfc8966/4/wrong-source-port`** `fail -> pass`<br>"));
  EXPECT_THAT(output, HasSubstr("- **`smoothing`** `0.836 -> 0.84`\n"));
}

TEST_F(CompareCommand, ARuleIsNotFixedByLeavingCasesOut) {
  before.cases[2].verdict = Verdict::fail;
  after.cases[2].verdict = Verdict::pass;
  run();
  EXPECT_THAT(output, HasSubstr("Fixed (1)"));
  before.conversations = 10;
  after.conversations = 9;
  run();
  EXPECT_THAT(output, AllOf(Not(HasSubstr("Fixed")), HasSubstr("seed 7, 9 conversations)")));
  before.conversations = after.conversations = 0;
  after.cases.erase(after.cases.begin());
  run();
  EXPECT_THAT(output, AllOf(Not(HasSubstr("Fixed")), HasSubstr("No longer tested (2)"),
                            HasSubstr("fail -> not run")));
}

TEST_F(CompareCommand, BlockedCasesAreCountedAndAnIncompleteRunIsNoPass) {
  after = blocked_report();
  EXPECT_EQ(run(), 2);
  EXPECT_THAT(output, HasSubstr("  2 cases  blocked by rfc8966/3.4/acquired\n"));
  EXPECT_THAT(output, HasSubstr("The seed or the clock differs"));
  after = before;
  after.interrupted = true;
  EXPECT_EQ(run(), 2);
  EXPECT_THAT(output, HasSubstr("INCOMPLETE: the run was interrupted"));
}

TEST_F(CompareCommand, PairsSeveralTargetsByName) {
  Report other = sample_report();
  other.target.name = "another";
  other.cases[1].verdict = Verdict::fail;
  write_folder(shell.path() / "new", {&other, 1}, {});
  EXPECT_EQ(run(), 0);
  EXPECT_THAT(output, AllOf(HasSubstr("Only the new run has"), HasSubstr("No verdict changed")));
  EXPECT_EQ(run("new old"), 2);
  EXPECT_THAT(output, HasSubstr("Only the old run has"));
  EXPECT_EQ(run("new/example new/another"), 1);
}

TEST(Digest, ATargetsTextStaysText) {
  Report report = hostile_report();
  report.cases[0].seen = "` @everyone [a](b)\n# heading";
  report.target.name = "::error::planted";
  const Report empty;
  for (const Digest& digest :
       {digest_of(report, {}), digest_of(compare({&empty, 1}, {&report, 1}, 0).at(0))}) {
    const std::string markdown = to_markdown(digest);
    ASSERT_THAT(markdown, HasSubstr("planted"));
    EXPECT_THAT(std::regex_replace(markdown, std::regex("`[^`\n]+`"), ""),
                Not(testing::ContainsRegex("planted|everyone|heading|forged|`")));
    EXPECT_THAT("\n" + to_text(digest, false), Not(testing::ContainsRegex("\x1b|\n *(FAIL|::|#)")));
  }
}

TEST(Digest, ARunIsSummarisedAgainstItsBaselineAndFitsInAComment) {
  Report report = sample_report();
  Baseline baseline;
  baseline.update(report);
  EXPECT_THAT(to_markdown(digest_of(report, baseline)),
              AllOf(HasSubstr("<summary>Known to the baseline (1)"), Not(HasSubstr("New failures"))));
  report.cases[0].verdict = Verdict::pass;
  for (int i = 0; i < 900; ++i)
    report.cases.push_back(outcome(std::to_string(i), Verdict::fail, std::string(5000, 'x')));
  const std::string markdown = to_markdown(digest_of(report, baseline));
  EXPECT_THAT(markdown, AllOf(HasSubstr("#### New failures (900)"), HasSubstr("- and 875 more"),
                              HasSubstr("removed from the baseline (1)")));
  EXPECT_LT(markdown.size(), 65'536);
}

}  // namespace
}  // namespace babelspec::report
