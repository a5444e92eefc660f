#include "conformance/certify/suite.hpp"

#include <gtest/gtest.h>

#include <regex>
#include <set>

#include "support/files.hpp"

namespace babelspec::certify {
namespace {

TEST(Suite, EveryRequirementHasACaseOrAReason) {
  for (const requirements::Requirement& requirement : requirements::catalogue()) {
    EXPECT_NE(entries_covering(requirement.id).empty(), requirement.unobservable.empty()) << requirement.id;
  }
}

TEST(Suite, EveryCaseHasAnIdOfItsOwnAndCoversKnownRequirements) {
  const std::regex form("rfc(8966|8967|9079|9229|9467|9616)/[0-9A-F][0-9.]*/[a-z0-9]+(-[a-z0-9]+)*");
  std::set<std::string> ids;
  for (const Entry& entry : suite()) {
    EXPECT_TRUE(std::regex_match(entry.id, form)) << entry.id;
    EXPECT_FALSE(requirements::section_of(entry.id)->title().empty()) << entry.id;
    EXPECT_TRUE(ids.insert(entry.id).second) << entry.id;
    EXPECT_FALSE(entry.requirements.empty()) << entry.id;
    for (const std::string& id : entry.requirements)
      EXPECT_NE(requirements::find(id), nullptr) << entry.id << ": " << id;
  }
}

// Users' baselines and scripts name them.
TEST(Suite, KeepsEveryReleasedId) {
  std::istringstream released(read_file(SOURCE_DIR "/conformance/certify/tests/released-ids.txt", 1 << 20));
  const std::vector<std::string> present = suite_ids();
  std::set<std::string> unlisted(present.begin(), present.end());
  for (std::string id; released >> id;) EXPECT_EQ(unlisted.erase(id), 1) << id << " is gone";
  for (const std::string& id : unlisted) ADD_FAILURE() << "add " << id << " to released-ids.txt";
}

TEST(Suite, ShardsShareOutEveryCaseOnce) {
  std::multiset<const Entry*> dealt;
  for (int shard = 1; shard <= 7; ++shard) {
    const Plan part = plan({.shard = shard, .shards = 7});
    dealt.insert(part.cases.begin(), part.cases.end());
    EXPECT_EQ(part.rules, plan({}).rules);
  }
  EXPECT_TRUE(std::ranges::equal(dealt, plan({}).cases));
}

TEST(Suite, AWholeIdSelectsThatCaseAlone) {
  for (const Entry& entry : suite()) {
    const Plan chosen = plan({.only = {entry.id}});
    EXPECT_EQ(entry.script != nullptr ? chosen.cases : chosen.rules, std::vector{&entry}) << entry.id;
  }
}

}  // namespace
}  // namespace babelspec::certify
