#include <regex>

#include "conformance/certify/tests/certify_shell.hpp"
#include "conformance/certify/undeclared.hpp"
#include "conformance/testbed/config_template.hpp"

namespace babelspec::certify {
namespace {

using testing::ElementsAre;

struct Init : CertifyShell {
  testbed::TargetFile read(const std::string& name) const {
    return testbed::read_target_file(shell.path() / name);
  }

  // After a few cases that each need a feature.
  std::vector<std::string> undeclared(const std::string& file) const {
    const auto ran = shell("babelspec certify " + file +
                           " --only rfc8966/3.1/ipv4-routes-over-ipv6 --only rfc8966/3.5.3/route-installed"
                           " --only rfc8966/3.8.1.2/own-seqno-increased --only rfc9616/4.2"
                           " --only rfc8966/3.1/mode-ipv4-transport --only rfc8966/3.1/mode-short-intervals");
    EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
    EXPECT_EQ(ran.out.find("It appears to have") != std::string::npos, !report().undeclared_features.empty());
    return report().undeclared_features;
  }
};

TEST_F(Init, ItsFileCertifiesBabeldAsItIsAndCertifySaysWhatToAdd) {
  SKIP_IF(testbed::why_no_daemon("babeld"));
  const testbed::Daemon babeld = find_daemon(testbed::read_target_file("babeld"));
  const auto ran = shell("babelspec init " + shell_word(babeld.binary.string()));
  ASSERT_EQ(ran.status, 0) << ran.err;
  EXPECT_THAT(ran.out, HasSubstr("certify ./babeld.toml"));
  EXPECT_THAT(ran.err, HasSubstr("certify babeld --binary"));
  EXPECT_EQ(find_daemon(read("babeld.toml")).version, babeld.version);
  // With no configuration babeld sends no timestamps, and takes no prefix or interval from us.
  EXPECT_THAT(undeclared("babeld.toml"), ElementsAre("ipv4", "forwarding-table"));
}

class Trials : public testing::TestWithParam<std::string> {};

TEST_P(Trials, FindWhatTheShippedFileDeclaresAndNoMore) {
  SKIP_IF(testbed::why_no_daemon(GetParam()));
  Job job{.target = testbed::find_target(GetParam())};
  std::vector<std::string> declared;
  for (const testbed::Feature feature : std::exchange(job.target.features, {}))
    declared.emplace_back(name_of(feature).key);
  const std::set<std::string> tried{
      "ipv4",           "rtt", "forwarding-table", "origination", "ipv4-transport",
      "hello-interval", "mac", "source-specific",  "v4-via-v6"};
  std::erase_if(declared, [&](const std::string& key) { return !tried.contains(key); });

  report::Report skips;
  EXPECT_THAT(undeclared_features(job, skips), testing::IsEmpty());
  for (const testbed::FeatureName& name : testbed::feature_names) {
    try {
      script::skip_without(name.feature);
    } catch (const script::Outcome& outcome) {
      skips.cases.push_back({.verdict = Verdict::skip, .message = outcome.observation.expected});
    }
  }
  EXPECT_THAT(undeclared_features(job, skips), testing::UnorderedElementsAreArray(declared));
}

INSTANTIATE_TEST_SUITE_P(Targets, Trials, testing::Values("reference", "babeld", "bird", "frr"));

TEST_F(Init, EveryCommentedLineWorksOnceItIsUncommented) {
  ASSERT_EQ(shell("babelspec init /bin/false --name mine").status, 0);
  std::string text = shell.read("mine.toml");
  const std::size_t files = text.find("# [files]");
  text = std::regex_replace(text.substr(0, files), std::regex(R"(# (identify =|reload =|stub =|"))"), "$1") +
         std::regex_replace(text.substr(files), std::regex("# "), "");
  shell.write("all.toml", text);
  const testbed::TargetFile file = read("all.toml");
  EXPECT_EQ(file.supports.size(), testbed::feature_names.size());
  EXPECT_TRUE(file.stub);
  EXPECT_THAT(testbed::render_template(file.files.at("router.conf"), {.interfaces = {{}}}, {"eth0"}),
              HasSubstr("interface eth0 timestamps\n"));
  EXPECT_EQ(read("mine.toml").identify, "");
}

TEST_F(Init, NamesTheBinaryFromWhereTheFileLies) {
  const auto ran =
      shell(R"(mkdir bin; cp /bin/false 'bin/my "router'; babelspec init 'bin/my "router' --out ci/t.toml)");
  ASSERT_EQ(ran.status, 0) << ran.err;
  EXPECT_EQ(read("ci/t.toml").name, "my--router");
  EXPECT_THAT(read("ci/t.toml").binaries, ElementsAre("../bin/my \"router"));
  EXPECT_THAT(shell("babelspec init false --out -").out,
              testing::ContainsRegex(R"(binary = \["/.*bin/false"\])"));
}

TEST_F(Init, RefusesBadInputAndOverwritesNothing) {
  shell.write("false.toml", "mine");
  for (const auto& [arguments, reason] : {std::pair{"/bin/false", "false.toml exists already"},
                                          {"./false.toml", "is not an executable file"},
                                          {"/bin/false --name a/b", "--name a/b: give up to 64"}}) {
    const auto ran = shell(std::string("babelspec init ") + arguments);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(reason));
  }
  EXPECT_EQ(shell.read("false.toml"), "mine");
}

}  // namespace
}  // namespace babelspec::certify
