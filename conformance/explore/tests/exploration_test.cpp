#include "conformance/explore/exploration.hpp"

#include <gmock/gmock.h>

#include "conformance/certify/tests/lawful_variants.hpp"
#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/tests/hunt.hpp"
#include "conformance/explore/tests/planted.hpp"
#include "conformance/report/merge.hpp"
#include "support/files.hpp"

namespace babelspec::explore {
namespace {

using report::Verdict;

const report::CaseResult& entry_for(const report::Report& report, Rule rule) {
  return *std::ranges::find(report.cases, info(rule).id, &report::CaseResult::id);
}

void expect_no_finding(std::string_view name, const Target& target, std::uint64_t seed,
                       std::uint64_t conversations) {
  if (const auto found = hunt(target, seed, conversations))
    ADD_FAILURE() << name << ", seed " << seed << ": " << entries()[found->breach.entry].id << "\n"
                  << to_text(found->conversation);
}

TEST(LawfulRouters, GiveNoFinding) {
  std::uint64_t seed = 1;
  expect_no_finding("the reference", reference_target(), seed, 600);
  expect_no_finding("a stub", find_target("reference-stub"), ++seed, 100);
  for (const auto& [name, config] : faults::lawful_variants())
    expect_no_finding(name, reference_target(config), ++seed, 100);
}

// Each of these is too rare for the short search to meet.
TEST(LawfulRouters, AreExcusedWhereADutyHasLapsed) {
  const std::pair<ReferenceConfig, const char*> scenes[] = {
      {{.interface = {.unscheduled_hellos = true}},
       "target: mode unicast\ntarget: originates 2001:db8:f::/64\nneighbour a on link0\na: update "
       "2001:db8:a::/64\n"
       "a: stop hellos\na: seqno-request 2001:db8:f::/64\nwait 31s\ntarget: link1 down"},
      {{.interface = {.unicast_hello_interval = 5s, .unicast = true}},
       "target: mode short-intervals\nneighbour b on link1\nb: update 2001:db8:a::/64 every 16s\nwait 1s\n"
       "b: hellos every 40s\ntarget: restart\nwait 30s"},
      {{.interface = {.unicast_hello_interval = 5s, .unicast = true}},
       "neighbour b on link1\nb: hellos every 100s\ntarget: kill\nb: seqno-request 2001:db8:e::/64 from "
       "2001:db8:5::/48\nwait 30s"},
      {{},
       "neighbour c on link0\nneighbour w on link2\nc: update 2001:db8::/48\nwait 1s\n"
       "w: seqno-request 2001:db8::/48; seqno-request 2001:db8::/48 ahead 2\nwait 500ms\nc: update "
       "2001:db8::/48 seqno 2"},
      {{},
       "neighbour b on link1\nb: update 2001:db8::/48 metric 65000\nwait 30s\nb: cost 1000\nwait 10s\nb: "
       "cost 256"},
  };
  for (const auto& [config, text] : scenes) {
    const Performance performance(parse_conversation(text, "x"), reference_target(config),
                                  ClockKind::virtual_time);
    EXPECT_TRUE(performance.summary().breaches.empty()) << text;
  }
}

TEST(Exploring, FindsAndShrinksFaultsOfSeveralSteps) {
  for (const char* name :
       {"ends the hold at the first Acknowledgment", "applies retractions to the selected route only",
        "tells requests apart by router-id and seqno alone", "compares seqnos as unsigned integers",
        "asks for the route when it starves, and for a seqno only if that is answered",
        "distrusts a route that has come back from a retraction"}) {
    const auto found = hunt(planted(name), 1, 1000);
    ASSERT_TRUE(found) << "seed 1: " << name;
    EXPECT_LE(found->conversation.size(), 12) << name << "\n" << to_text(found->conversation);
  }
}

TEST(Exploring, GoesOnPastAFaultThatEveryConversationShows) {
  const Target target =
      planted({"sends with a hop limit of 64", "keeps no feasibility distances", "ignores Seqno Requests"});
  const report::Report report = explore({target}, {.conversations = 100}, {});
  EXPECT_EQ(report.conversations, 100);
  EXPECT_EQ(
      std::ranges::find(report.cases, "rfc8966/4/sent-with-hop-limit-1", &report::CaseResult::id)->verdict,
      Verdict::fail);
  EXPECT_EQ(entry_for(report, Rule::route_feasible).verdict, Verdict::fail);
  EXPECT_EQ(entry_for(report, Rule::request_forwarded).verdict, Verdict::fail);
}

TEST(Exploring, GivesTheSameResultsWithAnyNumberOfWorkers) {
  const Target target = planted("ignores retractions");
  const report::Report alone =
      explore({.target = target, .workers = 1}, {.seed = 3, .conversations = 50}, {});
  EXPECT_GT(alone.count(Verdict::fail), 0);
  EXPECT_EQ(explore({.target = target, .workers = 4}, {.seed = 3, .conversations = 50}, {}).cases,
            alone.cases);
  EXPECT_NE(explore({.target = target, .workers = 4}, {.seed = 4, .conversations = 50}, {}).cases,
            alone.cases);
}

TEST(Exploring, SavesWhatPlaysAgainAndClearsItOnceItIsFixed) {
  const TemporaryFolder out;
  const Target target = planted("ignores retractions");
  const report::CaseResult found =
      entry_for(explore({.target = target, .folder = out.path()}, {.conversations = 30}, {}),
                Rule::retracted_route_dropped);
  ASSERT_EQ(found.verdict, Verdict::fail);
  EXPECT_TRUE(std::filesystem::exists(out / found.capture));
  Performance again(read_conversation(out / found.conversation), target, ClockKind::virtual_time);
  ASSERT_FALSE(again.summary().breaches.empty());
  EXPECT_EQ(again.explain(again.summary().breaches.front()).result.seen, found.seen);

  explore({.target = reference_target(), .folder = out.path()}, {.conversations = 1}, {});
  EXPECT_FALSE(std::filesystem::exists(out / found.conversation));
}

TEST(Exploring, AccusesNobodyOfWhatDoesNotHappenAgain) {
  Target target = reference_target();
  target.make = [lawful = target.make, faulty = planted("sends with a hop limit of 64").make, first = true](
                    Network& network, testbed::Setup setup) mutable {
    return (std::exchange(first, false) ? faulty : lawful)(network, std::move(setup));
  };
  const report::Report report = explore({target}, {.conversations = 5}, {});
  EXPECT_EQ(report.count(Verdict::fail), 0);
  EXPECT_EQ(report.count(Verdict::inconclusive), 1);
}

TEST(Exploring, ShardsAddUpToTheWhole) {
  const Job job{reference_target()};
  std::vector<report::StoredReport> parts;
  for (int shard = 1; shard <= 3; ++shard)
    parts.push_back({"report.json", explore(job, {.conversations = 20, .shard = shard, .shards = 3},
                                            {.shards = {{shard}, 3}})});
  const report::Report merged = report::merge(parts).reports.at(0);
  const report::Report whole = explore(job, {.conversations = 20}, {});
  EXPECT_EQ(merged.conversations, 20);
  EXPECT_NEAR(merged.protocol_seconds, whole.protocol_seconds, 1e-3);
  EXPECT_THAT(merged.cases, testing::UnorderedElementsAreArray(whole.cases));
}

}  // namespace
}  // namespace babelspec::explore
