#include "conformance/lab/scenario_file.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "conformance/lab/lab.hpp"
#include "conformance/lab/output.hpp"
#include "conformance/lab/routes.hpp"
#include "support/tests/resource_cap.hpp"
#include "support/tests/shell.hpp"

namespace babelspec::lab {
namespace {

using testing::HasSubstr;

Scenario stored_sample() { return find_scenario(SOURCE_DIR "/conformance/lab/tests/schema-1.toml", 1); }

std::string refusal(const std::string& text) {
  const std::string start =
      "schema = 1\nduration = '1min'\nnode = [{name = 'a'}, {name = 'b'}, {name = 'c'}]\n"
      "link = [{between = ['a', 'b']}, {between = ['b', 'c']}]\n";
  try {
    read_scenario(TomlTable::parse(start + text, "f"), "f", 1);
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

TEST(ScenarioFile, TheStoredSampleIsRead) {
  using testing::FieldsAre;
  const Scenario scenario = stored_sample();
  EXPECT_THAT(scenario.nodes.at(0), FieldsAre("a", "reference", true, Instant(), 70min, -15,
                                              testing::IsEmpty(), testing::IsEmpty(), false));
  EXPECT_THAT(scenario.links.at(1), FieldsAre(1, 2, 0s, 2ms, 0.01, false, true, true, std::nullopt, 1s));
  EXPECT_EQ(describe(scenario, scenario.events.at(1)), "c starts, with its clock at 5 s");
  EXPECT_EQ(describe(scenario, scenario.events.at(2)), "link b-c: up, loss 0%");
  const RunSpec& second = scenario.runs.at(1);
  EXPECT_THAT(second.rtt, FieldsAre(false, 20ms, 220ms, 200));
  EXPECT_EQ(second.reference.interface.hello_interval, 2s);
  EXPECT_EQ(second.reference.router.hysteresis, 0);
}

TEST(ScenarioFile, TheStoredSampleRunsAndIsReported) {
  const LabResult lab = run_lab(stored_sample(), {});
  EXPECT_EQ(lab.verdict(), Verdict::pass) << console_report(lab, false);

  const auto json = nlohmann::json::parse(json_report(lab));
  EXPECT_EQ(json["schema"], 1);
  const auto& run = json["runs"][0];
  EXPECT_EQ(run["capture"], "first.pcapng");
  EXPECT_EQ(run["checks"].size(), 8);
  EXPECT_EQ(run["checks"][3]["route"]["prefix"], "2001:db8:2::/48");
  EXPECT_NEAR(run["links"][0]["measured_rtt_us"].back()[1].get<double>(), 70'000, 100);
  EXPECT_EQ(run["links"][2]["injected_rtt_us"].back()[1], 200'000);  // The flow fills the buffer.

  const test::Shell shell;
  shell.write("lab.json", json.dump());
  const test::Ran kept = shell(
      R"("$SOURCE/support/tests/keeps-fields.sh" "$SOURCE/conformance/lab/tests/lab-schema-1.json" lab.json)");
  EXPECT_EQ(kept.status, 0) << kept.err;

  const std::string page = html_report(lab);
  EXPECT_THAT(page, HasSubstr("A &lt;b&gt;triangle"));
  for (const char* figure : {"Topology", "RTT, from", "Metric, as", "Next hop"})
    EXPECT_THAT(page, HasSubstr(figure));
}

TEST(ScenarioFile, MistakesAreRefusedWithTheirPlace) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"event = [{at = '1s', node = 'z', action = 'stop'}]", "f:5: event.node: no node is named \"z\""},
      {"event = [{at = '2min', node = 'a', action = 'stop'}]", "event.at: this is after the end"},
      {"event = [{at = '1s', link = ['a', 'c'], up = false}]", "event.link: no link joins"},
      {"event = [{at = '1s', link = ['a', 'b']}]", "changes nothing"},
      {"run = [{name = '../x'}]", "run.name: expected"},
      {"run = [{name = 'x'}, {name = 'x'}]", "run.name: this name is taken"},
      {"rtt.rtt-min = '1s'", "rtt-min must be below rtt-max"},
      {"reference.rtt-max = '1s'", "goes under [rtt]"},
      {"expect = [{kind = 'switches', node = 'a', to = 'b'}]", "cannot fail"},
      {"expect = [{kind = 'route', node = 'a', to = 'c', via = 'c', from = '1s'}]", "via: this node is not"},
      {"expect = [{kind = 'route', node = 'a', to = 'c', from = '50s', within = '20s'}]",
       "within: this runs past"},
      {"expect = [{kind = 'reachability', runs = ['x']}]", "expect.runs"},
      {"expect = [{kind = 'reachability', via = 'a'}]", "expect.via: unknown key"},
      {"event = [{at = '1s', node = 'a', keys = ['x']}]", "no [[key]] has this name"},
      {"key = [{name = 'x', algorithm = 'md5'}]", "key.algorithm"},
      {"source = '10.0.0.0/8'", "source: expected an IPv6 prefix"},
      {"mesh = {nodes = 9, degree = 3, min-delay = '1ms', max-delay = '1ms'}", "mesh.degree"}};
  for (const auto& [text, message] : mistakes) EXPECT_THAT(refusal(text), HasSubstr(message));
}

TEST(ScenarioFile, ACoveringPrefixIsShorterThanANodes) {
  for (const char* prefix : {"2001:db8:1::/48", "10.128.0.1/9", "x"}) {
    const std::string text = fmt::format(
        "schema = 1\nduration = '1s'\nnode = [{{name = 'a', covering = ['::/0', '{}']}}]", prefix);
    EXPECT_THAT([&] { read_scenario(TomlTable::parse(text, "f"), "f", 1); },
                testing::ThrowsMessage<Error>(testing::ContainsRegex("f:3: node.covering.*shorter")));
  }
}

TEST(ScenarioFile, ALabPastALimitIsRefused) {
  const auto network = [](std::size_t nodes, std::size_t links) {
    std::string text = "duration = '1s'\nnode = [";
    for (std::size_t n = 0; n < nodes; ++n) text += fmt::format("{{name = 'n{}'}},\n", n);
    text += "]\nlink = [";
    for (std::size_t n = 0; n < links; ++n)
      text += fmt::format("{{between = ['n{}', 'n{}']}},\n", n % 100, 100 + n / 100);
    return text + "]";
  };
  const ResourceCap cap(64 << 20, 20s);
  for (const std::pair<std::string, std::string>& each :
       {std::pair<std::string, std::string>{network(max_nodes + 1, 1), "the limit is 4000 nodes"},
        {network(300, max_links + 1), "the limit is 15000 links"},
        {"duration = '721h'", "from 1s to 720h"}}) {
    EXPECT_THAT([&] { read_scenario(TomlTable::parse("schema = 1\n" + each.first, "f"), "f", 1); },
                testing::ThrowsMessage<Error>(HasSubstr(each.second)));
  }
}

TEST(ScenarioFile, AMeshIsRegularAndFollowsItsSeed) {
  const auto links = [](std::uint64_t seed) {
    const Scenario mesh = find_scenario("mesh", seed);
    std::set<std::string> names;
    std::vector<int> degrees(mesh.nodes.size());
    for (std::size_t link = 0; link < mesh.links.size(); ++link) {
      names.insert(mesh.link_name(link));
      ++degrees[mesh.links[link].one];
      ++degrees[mesh.links[link].other];
    }
    EXPECT_THAT(degrees, testing::Each(4));
    EXPECT_EQ(names.size(), 32);
    return names;
  };
  EXPECT_EQ(links(1), links(1));
  EXPECT_NE(links(1), links(2));
}

TEST(Routes, KnowOnlyThePrefixesThatNodesAnnounce) {
  Scenario scenario{.nodes = std::vector<NodeSpec>(300)};
  for (const bool ipv4 : {false, true}) {
    scenario.ipv4 = ipv4;
    const Routes routes(scenario);
    EXPECT_EQ(routes.key_of(1, prefix_of(0, Family::ipv6)), (RouteKey{1, 0}));
    EXPECT_EQ(routes.key_of(1, prefix_of(299, Family::ipv4)),
              ipv4 ? std::optional(RouteKey{1, 299, Family::ipv4}) : std::nullopt);
    for (const char* other : {"2001:db8::/48", "2001:db8:12d::/48", "2001:db8:1::/64", "10.0.1.0/24"})
      EXPECT_FALSE(routes.key_of(1, Prefix::parse(other).value())) << other;
  }
}

}  // namespace
}  // namespace babelspec::lab
