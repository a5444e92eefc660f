#include "conformance/report/baseline.hpp"

#include <gmock/gmock.h>

#include <pugixml.hpp>

#include "conformance/report/junit.hpp"
#include "conformance/report/tests/samples.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

using testing::HasSubstr;
using testing::Not;

Baseline stored_baseline() { return Baseline::read(fixtures + "baseline-schema-1.toml", {}); }

// The exit status, after checking that a CI server would draw the same conclusion from the JUnit file.
int status_of(const Report& report, const Baseline& baseline = stored_baseline()) {
  const int status = exit_status({&report, 1}, baseline);
  pugi::xml_document junit;
  EXPECT_TRUE(junit.load_string(to_junit(report, baseline).c_str()));
  const pugi::xml_node suite = junit.child("testsuites").child("testsuite");
  EXPECT_EQ(suite.attribute("failures").as_uint(), suite.select_nodes("testcase/failure").size());
  EXPECT_EQ(suite.attribute("errors").as_int() > 0, status == 2);
  EXPECT_EQ(junit.select_nodes("//failure | //error").empty(), status == 0);
  return status;
}

TEST(Baseline, DecidesTheExitStatus) {
  using enum Verdict;
  for (const auto& [verdict, if_listed, if_not] : std::vector<std::tuple<Verdict, int, int>>{
           {pass, 1, 0}, {warn, 1, 0}, {fail, 0, 1}, {skip, 0, 0}, {inconclusive, 2, 2}, {error, 2, 2}}) {
    Report report = sample_report();
    report.cases[0].verdict = verdict;
    EXPECT_EQ(status_of(report), if_listed) << to_string(verdict);
    report.target.name = "other router";
    report.cases.resize(1);
    EXPECT_EQ(status_of(report), if_not) << to_string(verdict);
  }
}

TEST(Baseline, AnIncompleteRunOutranksAFailure) {
  std::vector reports{sample_report(), sample_report()};
  reports[1].interrupted = true;
  EXPECT_EQ(exit_status(reports, {}), 2);
  EXPECT_EQ(status_of(reports[1]), 2);
}

TEST(Baseline, AMonitorRulePassesUnexpectedlyOnlyOverTheWholeSuite) {
  Report report = sample_report();
  report.cases[2].verdict = Verdict::pass;
  EXPECT_EQ(status_of(report), 1);
  report.filtered = true;
  EXPECT_EQ(status_of(report), 0);
  report.filtered = false;
  report.shards = {{1}, 2};
  EXPECT_EQ(status_of(report), 0);
}

TEST(Baseline, RewritingKeepsNotesAndWhatWasNotRun) {
  const TemporaryFolder folder;
  std::filesystem::copy(fixtures + "baseline-schema-1.toml", folder / "b.toml");
  Report report = sample_report();
  report.cases = {outcome(port_case, Verdict::fail), outcome("rfc8966/4/new", Verdict::fail)};
  write_baseline(folder / "b.toml", {&report, 1}, {});
  EXPECT_THAT(read_file(folder / "b.toml", 4096),
              AllOf(HasSubstr("Fixed on the next branch"), HasSubstr(hello_rule), HasSubstr("other router"),
                    HasSubstr(R"("rfc8966/4/new" = "Title of rfc8966/4/new")")));
  report.cases = {outcome(port_case, Verdict::pass)};
  EXPECT_EQ(status_of(report, write_baseline(folder / "b.toml", {&report, 1}, {})), 0);
  EXPECT_THAT(read_file(folder / "b.toml", 4096), Not(HasSubstr(port_case)));
}

TEST(Baseline, HoldsInconclusiveCasesAndThoseThatAKnownFailureBlocks) {
  const TemporaryFolder folder;
  Report report = blocked_report();
  EXPECT_EQ(status_of(report, {}), 2);
  report.cases.push_back(outcome("rfc8966/4/undecided", Verdict::inconclusive));
  write_baseline(folder / "b.toml", {&report, 1}, {});
  EXPECT_EQ(read_file(folder / "b.toml", 4096), read_file(fixtures + "baseline-inconclusive.toml", 4096));

  const Baseline baseline = Baseline::read(folder / "b.toml", {});
  EXPECT_EQ(status_of(report, baseline), 0);
  for (const Verdict verdict : {Verdict::pass, Verdict::fail}) {
    report.cases.back().verdict = verdict;
    EXPECT_EQ(status_of(report, baseline), 1);
  }
}

TEST(Baseline, HoldsAnyTargetName) {
  const TemporaryFolder folder;
  Report report = sample_report();
  report.target.name = report.cases[0].title = hostile_text + "\\";
  write_baseline(folder / "b.toml", {&report, 1}, {});
  EXPECT_EQ(status_of(report, Baseline::read(folder / "b.toml", {})), 0);
}

TEST(Baseline, RefusesAnUnknownCase) {
  const std::vector<std::string> ids{port_case + "s", hello_rule};
  EXPECT_THAT(refusal([&] { Baseline::read(fixtures + "baseline-schema-1.toml", ids); }),
              HasSubstr("baseline-schema-1.toml:4: known-failures.example.\"" + port_case +
                        "\": no case has this id; did you mean \"" + port_case + "s\"?"));
}

TEST(Baseline, DoesNotOverwriteAnotherKindOfFile) {
  const TemporaryFolder folder;
  write_file(folder / "target.toml", "schema = 1\nname = 'x'\n");
  EXPECT_THAT(refusal([&] { write_baseline(folder / "target.toml", {}, {}); }), HasSubstr("unknown key"));
  EXPECT_EQ(read_file(folder / "target.toml", 4096), "schema = 1\nname = 'x'\n");
}

TEST(Junit, HasTimesAndShowsAWarningWithoutFailing) {
  Report report = sample_report();
  report.cases[0].verdict = Verdict::warn;
  report.timings = {{port_case, 0.25}};
  pugi::xml_document junit;
  ASSERT_TRUE(junit.load_string(to_junit(report, {}).c_str()));
  const pugi::xml_node warned = junit.select_node("//testcase").node();
  EXPECT_EQ(warned.attribute("time").as_double(), 0.25);
  EXPECT_THAT(warned.child("skipped").attribute("message").value(), HasSubstr("warning: expected no Ack"));
  EXPECT_THAT(warned.child_value("skipped"), HasSubstr("rerun"));
  EXPECT_EQ(junit.select_nodes("//testcase[@time]").size(), report.cases.size());
  EXPECT_EQ(status_of(report, {}), 0);
}

TEST(Junit, KeepsHostileTextAsText) {
  const std::string xml = to_junit(hostile_report(), {});
  EXPECT_EQ(xml, printable(xml));
  pugi::xml_document junit;
  ASSERT_TRUE(junit.load_string(xml.c_str()));
  EXPECT_TRUE(junit.select_nodes("//img").empty());
  EXPECT_EQ(junit.select_node("//testsuite/@name").attribute().value(), printable(hostile_text));
  EXPECT_EQ(junit.select_node("//system-err").node().text().get(), printable(hostile_text));
}

}  // namespace
}  // namespace babelspec::report
