#include "conformance/requirements/catalogue.hpp"

#include <gmock/gmock.h>

#include <map>

namespace babelspec::requirements {
namespace {

using Tally = std::map<std::string, int>;

Tally occurrences_by_section(int rfc, Level level) {
  Tally tally;
  for (const Requirement& requirement : catalogue()) {
    if (requirement.section.rfc != rfc || requirement.level != level) continue;
    for (const std::string& section : requirement.occurrences) ++tally[section];
  }
  return tally;
}

void expect_occurrences(int rfc, Level level, int total, const Tally& in_the_rfc) {
  const Tally listed = occurrences_by_section(rfc, level);
  EXPECT_EQ(listed, in_the_rfc);
  for (const auto& [section, count] : listed) total -= count;
  EXPECT_EQ(total, 0);
}

// Counted in the RFCs' text, leaving out the paragraph that defines the keywords.
TEST(Catalogue, AccountsForEveryKeyword) {
  // clang-format off
  expect_occurrences(8966, Level::must, 74, {
      {"3.1", 2}, {"3.3", 2}, {"3.4", 1}, {"3.4.1", 1}, {"3.4.3", 1}, {"3.5.2", 1}, {"3.5.3", 2},
      {"3.5.4", 1}, {"3.6", 3}, {"3.7.1", 1}, {"3.7.2", 2}, {"3.8.1.1", 2}, {"3.8.1.2", 6}, {"3.8.2.1", 2},
      {"4", 5}, {"4.1.3", 1}, {"4.2", 3}, {"4.3", 1}, {"4.4", 2}, {"4.5", 1}, {"4.6.3", 3}, {"4.6.4", 1},
      {"4.6.5", 4}, {"4.6.6", 3}, {"4.6.7", 2}, {"4.6.8", 3}, {"4.6.9", 10}, {"4.6.10", 1}, {"4.6.11", 7}});
  expect_occurrences(8966, Level::should, 37, {
      {"3.1", 3}, {"3.2.2", 1}, {"3.4", 1}, {"3.4.1", 3}, {"3.4.2", 3}, {"3.4.3", 1}, {"3.5.2", 1},
      {"3.5.4", 1}, {"3.6", 1}, {"3.7.2", 5}, {"3.7.4", 2}, {"3.8.1.1", 2}, {"3.8.1.2", 4}, {"3.8.2.1", 2},
      {"3.8.2.2", 2}, {"3.8.2.3", 1}, {"4", 1}, {"4.6.5", 1}, {"4.6.8", 1}, {"6", 1}});
  // clang-format on
  expect_occurrences(9616, Level::must, 12, {{"3.2", 5}, {"3.3", 1}, {"6.1", 3}, {"6.2", 3}});
  expect_occurrences(9616, Level::should, 6, {{"3.2", 2}, {"4.1", 2}, {"4.2", 1}, {"4.3", 1}});
  expect_occurrences(8967, Level::must, 33,
                     {{"3.1", 1},
                      {"4.1", 1},
                      {"4.2", 6},
                      {"4.3", 11},
                      {"4.3.1.1", 3},
                      {"4.3.1.2", 4},
                      {"4.3.1.3", 1},
                      {"4.4", 2},
                      {"6.1", 1},
                      {"6.2", 2},
                      {"6.3", 1}});
  expect_occurrences(
      8967, Level::should, 9,
      {{"3.1", 1}, {"4.1", 1}, {"4.3.1.1", 1}, {"4.3.1.2", 2}, {"4.3.1.3", 1}, {"4.4", 1}, {"5", 2}});
  expect_occurrences(9467, Level::must, 17, {{"3.1", 5}, {"3.2", 8}, {"3.3", 4}});
  expect_occurrences(9467, Level::should, 0, {});
  expect_occurrences(
      9079, Level::must, 21,
      {{"4", 3}, {"5", 2}, {"5.2", 5}, {"6", 1}, {"7", 2}, {"7.1", 5}, {"7.2", 1}, {"7.3", 2}});
  expect_occurrences(9079, Level::should, 2, {{"4", 1}, {"5.2", 1}});
  expect_occurrences(
      9229, Level::must, 14,
      {{"2.2", 4}, {"2.3", 1}, {"2.4", 1}, {"3", 2}, {"4", 1}, {"4.1", 2}, {"4.2", 1}, {"4.2.2", 2}});
  expect_occurrences(9229, Level::should, 5, {{"2.1", 2}, {"2.3", 3}});
  for (const int rfc : {8966, 8967, 9079, 9229, 9467, 9616}) expect_occurrences(rfc, Level::rule, 0, {});
}

TEST(Catalogue, FindsEachEntryByItsOwnId) {
  for (const Requirement& requirement : catalogue()) {
    EXPECT_EQ(find(requirement.id), &requirement) << requirement.id;
    EXPECT_THAT(requirement.id, testing::MatchesRegex("[0-9]{4}-[0-9A-F.]+(-[a-z0-9]+)+"));
    EXPECT_THAT(requirement.text, testing::MatchesRegex("[A-Z][^\n]*\\."));
  }
  EXPECT_EQ(to_string(find("8966-4.4-mandatory")->section), "RFC 8966 section 4.4");
  EXPECT_EQ(find("8966-4.4"), nullptr);
}

TEST(Catalogue, NothingInAppendicesAToCBinds) {
  for (const Requirement& requirement : catalogue()) {
    const char part = requirement.section.number.front();
    EXPECT_EQ(requirement.level == Level::advice, part >= 'A' && part <= 'C') << requirement.id;
  }
}

TEST(Catalogue, ACheckIsAboutTheStrongestRuleOfItsKind) {
  const std::vector covered{find("8966-3.7.3-distance-created"), find("8966-A.3-smoothed-metric"),
                            find("8966-3.6-unfeasible-never-selected")};
  EXPECT_EQ(foremost(covered, true), covered[2]);
  EXPECT_EQ(foremost(covered, true)->impact, Impact::loop);
  EXPECT_EQ(foremost(covered, false), covered[1]);
  EXPECT_EQ(foremost(std::span(covered).first(1), false), nullptr);
}

TEST(Section, SortsLikeAContentsPage) {
  const std::vector<Section> sections{{8966, ""},  {8966, "4"},   {8966, "4.6.9"}, {8966, "4.6.10"},
                                      {8966, "A"}, {8966, "A.1"}, {9616, "3"}};
  for (std::size_t i = 1; i < sections.size(); ++i) EXPECT_LT(sections[i - 1], sections[i]) << i;
}

TEST(Section, IsReadFromIds) {
  EXPECT_EQ(section_of("rfc9616/4.1/outlier")->title(), "Averaging samples");
  EXPECT_EQ(to_string(*section_of("8966-B-wired-cost")), "RFC 8966 appendix B");
  EXPECT_THAT(section_of("rfc8966/A.1/x")->lineage(),
              testing::ElementsAre(Section{8966, ""}, Section{8966, "A"}, Section{8966, "A.1"}));
  for (const char* id : {"", "rfc", "rfc8966/", "rfc8966/4", "rfc8966//x", "8966/4/x"}) {
    EXPECT_EQ(section_of(id), std::nullopt) << id;
  }
}

}  // namespace
}  // namespace babelspec::requirements
