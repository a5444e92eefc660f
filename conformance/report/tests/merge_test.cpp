#include "conformance/report/merge.hpp"

#include <gmock/gmock.h>

#include <set>

#include "conformance/report/tests/samples.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::report {
namespace {

using testing::HasSubstr;

// Runs the program on the sample report, split in two shards that both watch the monitor rule.
class MergeCommand : public testing::Test {
 protected:
  MergeCommand() {
    first.shards = {{1}, 2};
    second.shards = {{2}, 2};
    first.cases.erase(first.cases.begin() + 1);
    second.cases.erase(second.cases.begin());
    second.measurements = {{"penalty", 150}};
    write_file(folder / "a/example" / first.cases[0].capture, "frames");
  }

  int run(const std::string& arguments) {
    write_folder(folder / "a", {&first, 1}, {});
    write_folder(folder / "b", {&second, 1}, {});
    const test::Ran ran = shell("babelspec merge " + arguments + " 2>&1");
    output = ran.out;
    return ran.status;
  }

  Report merged() const { return read_folder(folder / "out").at(0).report; }

  test::Shell shell;
  const std::filesystem::path& folder = shell.path();
  Report first = sample_report();
  Report second = sample_report();
  std::string output;
};

TEST_F(MergeCommand, JoinsShardsAndCarriesCaptures) {
  EXPECT_EQ(run("b a --out out"), 1) << output;
  EXPECT_EQ(merged().cases, sample_report().cases);
  EXPECT_TRUE(merged().whole_suite());
  EXPECT_EQ(merged().protocol_seconds, 1200);
  EXPECT_EQ(merged().measurements.size(), 3);
  EXPECT_EQ(merged().series.size(), 1);
  EXPECT_EQ(read_file(folder / "out/example" / first.cases[0].capture, 100), "frames");
  EXPECT_THAT(read_file(folder / "out/index.html", 1 << 22), HasSubstr("another Magic"));
}

TEST_F(MergeCommand, CarriesAConversationAndShowsItInEveryOutput) {
  first.cases[0].conversation = "found/1.txt";
  write_file(folder / "a/example/found/1.txt", "wait 1s");
  EXPECT_EQ(run("a b --out out"), 1) << output;
  EXPECT_EQ(merged().cases.at(0).conversation, "found/1.txt");
  EXPECT_EQ(shell.read("out/example/found/1.txt"), "wait 1s");
  EXPECT_THAT(output, HasSubstr("  conversation  out/example/found/1.txt\n"));
  EXPECT_THAT(shell.read("out/example/junit.xml"), HasSubstr("conversation  found/1.txt"));
  EXPECT_THAT(shell.read("out/index.html"), HasSubstr(R"(<a href="example/found/1.txt">)"));

  first.cases[0].conversation = "../../b/index.html";
  EXPECT_EQ(run("a b --out out"), 2);
  EXPECT_THAT(output, HasSubstr("the conversation of " + port_case + " is outside the report's folder"));
}

TEST_F(MergeCommand, SumsConversationsWhichNeverMakeAWholeSuite) {
  first.conversations = 3;
  second.conversations = 4;
  run("a b --out out");
  EXPECT_EQ(merged().conversations, 7U);
  EXPECT_FALSE(merged().whole_suite());
}

TEST_F(MergeCommand, TakesABaselineThatListsPlayedFiles) {
  shell.write("known.toml", "schema = 1\n[known-failures.example]\n'play/mine' = ''\n");
  EXPECT_EQ(run("a b --out out --baseline known.toml"), 1) << output;
}

TEST_F(MergeCommand, KeepsUndeclaredFeatures) {
  first.undeclared_features = {"ipv4", "rtt"};
  second.undeclared_features = {"rtt"};
  run("a b --out out");
  EXPECT_EQ(merged().undeclared_features, first.undeclared_features);
  EXPECT_THAT(output, HasSubstr(R"(It appears to have "ipv4", "rtt". To test these)"));
}

TEST_F(MergeCommand, KeepsAMonitorRulesWorstVerdictWithItsCapture) {
  first.cases[1].capture = second.cases[1].capture = "rule.pcapng";
  write_file(folder / "a/example/rule.pcapng", "warned");
  write_file(folder / "b/example/rule.pcapng", "failed");
  second.cases[1].verdict = Verdict::pass;
  run("a b --out out");
  EXPECT_EQ(merged().cases.at(2).verdict, Verdict::pass);
  first.cases[1].verdict = Verdict::warn;
  second.cases[1].verdict = Verdict::fail;
  run("a b --out out");
  EXPECT_EQ(merged().cases.at(2).verdict, Verdict::fail);
  EXPECT_EQ(read_file(folder / "out/example/rule.pcapng", 100), "failed");
}

TEST_F(MergeCommand, AMissingShardCanBeAddedLater) {
  EXPECT_EQ(run("a --out out"), 2);
  EXPECT_THAT(output, HasSubstr("INCOMPLETE no results for shard 2 of 2"));
  EXPECT_EQ(run("out b/example --out out"), 1) << output;
  EXPECT_EQ(merged().cases, sample_report().cases);
}

TEST_F(MergeCommand, WritesAndHonoursABaseline) {
  EXPECT_EQ(run("a b --out out --write-baseline known.toml"), 0) << output;
  EXPECT_EQ(run("a b --out out --baseline known.toml"), 0) << output;
  first.cases[0].id += "-renamed";
  EXPECT_EQ(run("a b --out out --baseline known.toml"), 2);
  EXPECT_THAT(output, AllOf(HasSubstr("known.toml:6: "), HasSubstr("no case has this id")));
}

TEST_F(MergeCommand, PutsTargetsSideBySide) {
  second.target.name = "../other";
  second.seed = 8;
  first.shards = second.shards = {};
  EXPECT_EQ(run("a b --out out"), 1) << output;
  EXPECT_EQ(read_folder(folder / "out").size(), 2);
}

TEST_F(MergeCommand, RefusesShardsOfDifferentRuns) {
  const Report good = second;
  const auto expect_refusal = [&](const std::string& reason) {
    EXPECT_EQ(run("a b --out out"), 2);
    EXPECT_THAT(output, HasSubstr(reason));
    EXPECT_FALSE(std::filesystem::exists(folder / "out"));
    second = good;
  };
  second.target.version = "1.3";
  expect_refusal("the version is 1.2 in a/example/report.json but 1.3 in b/example/report.json");
  second.clock = "real";
  expect_refusal("the clock is virtual");
  second.seed = 8;
  expect_refusal("the seed is 7");
  second.shards.count = 3;
  expect_refusal("the number of shards is 2");
  second.shards = first.shards;
  expect_refusal("shard 1/2 is in both");
  second.cases[0].id = port_case;
  expect_refusal(port_case + " is in both");
  write_file(folder / "private", "");
  std::filesystem::create_symlink(folder / "private", folder / "b/example/link");
  for (const std::string& path :
       {std::string("../../private"), (folder / "private").string(), std::string("link")}) {
    second.cases[0].capture = path;
    expect_refusal("is outside the report's folder");
  }
}

TEST_F(MergeCommand, SaysWhatIsMissing) {
  EXPECT_EQ(run("a nowhere --out out"), 2);
  EXPECT_THAT(output, HasSubstr("cannot read the folder nowhere: No such file"));
  EXPECT_EQ(run(". --out out"), 2);
  EXPECT_THAT(output, HasSubstr(". holds no NAME/report.json"));
  first.cases[0].capture = "lost.pcapng";
  EXPECT_EQ(run("a b --out out"), 1);
  EXPECT_THAT(output, HasSubstr("the capture lost.pcapng is missing"));
}

TEST(Folder, NamesAreSafeAndDistinct) {
  EXPECT_EQ(folder_name("bird-2.0_rc1"), "bird-2.0_rc1");
  std::set<std::string> names;
  for (const std::string& name : std::vector<std::string>{
           "", ".", "..", "-rf", "a/b", "a b", "a_b", "index.html", hostile_text, std::string(500, 'a')}) {
    EXPECT_THAT(folder_name(name), testing::MatchesRegex("[A-Za-z0-9_][A-Za-z0-9_.+-]{0,80}"));
    EXPECT_NE(folder_name(name), "index.html");
    EXPECT_TRUE(names.insert(folder_name(name)).second) << name;
  }
}

TEST(Folder, RefusesTwoTargetsOfOneName) {
  const TemporaryFolder folder;
  EXPECT_THAT(refusal([&] { write_folder(folder.path(), std::vector(2, sample_report()), {}); }),
              HasSubstr("two targets are named example"));
}

}  // namespace
}  // namespace babelspec::report
