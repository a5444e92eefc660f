#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cctype>

#include "conformance/monitor/rules.hpp"
#include "support/files.hpp"

namespace babelspec::monitor {
namespace {

TEST(Documentation, ListsEveryRuleAsItIs) {
  std::string table;
  for (const RuleInfo& rule : rules()) {
    table += fmt::format("| `{}` | {} | {} | {}{} |\n", rule.id, rule.level == Level::must ? "fail" : "warn",
                         rule.needs == Vantage::partial ? "yes" : "no",
                         static_cast<char>(std::toupper(rule.title.front())), rule.title.substr(1));
  }
  const std::string page = read_file(SOURCE_DIR "/docs/monitor.md", 1 << 20);
  EXPECT_EQ(page.substr(page.find("| `rfc")), table);
}

}  // namespace
}  // namespace babelspec::monitor
