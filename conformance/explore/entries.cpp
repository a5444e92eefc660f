#include "conformance/explore/entries.hpp"

namespace babelspec::explore {

std::span<const certify::Entry> entries() {
  static const std::vector<certify::Entry> all = [] {
    std::vector<certify::Entry> result;
    for (const RuleInfo& rule : rules())
      result.push_back({std::string(rule.id), std::string(rule.title), {std::string(rule.requirement)}});
    for (const monitor::RuleInfo& rule : monitor::rules())
      result.push_back(*std::ranges::find(certify::suite(), &rule, &certify::Entry::rule));
    return result;
  }();
  return all;
}

bool binds(std::size_t entry) {
  if (entry >= rule_count) return entries()[entry].rule->level == monitor::Level::must;
  return binds(rules()[entry].rule);
}

std::vector<std::string> known_ids() {
  std::vector<std::string> ids = certify::suite_ids();
  for (const RuleInfo& rule : rules()) ids.emplace_back(rule.id);
  return ids;
}

}  // namespace babelspec::explore
