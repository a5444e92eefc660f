#include "conformance/certify/suite.hpp"

#include <iterator>
#include <map>
#include <sstream>

#include "conformance/requirements/catalogue.hpp"

namespace babelspec::certify {
namespace {

std::vector<std::string> words_of(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return {std::istream_iterator<std::string>(stream), {}};
}

std::vector<Entry> gather() {
  // Within a section: the cases as they stand in their files, then the rules.
  using Place = std::tuple<requirements::Section, bool, std::string_view, int>;
  std::multimap<Place, Entry> sorted;
  for (const script::Case& each : script::registered_cases()) {
    sorted.emplace(Place{requirements::section_of(each.id).value(), false, each.file, each.line},
                   Entry{std::string(each.id), std::string(each.title), words_of(each.requirements), &each});
  }
  for (const monitor::RuleInfo& rule : monitor::rules()) {
    sorted.emplace(Place{requirements::section_of(rule.id).value(), true, "", 0},
                   Entry{.id = std::string(rule.id),
                         .title = "The target sends " + std::string(rule.title),
                         .requirements = {rule.requirements.begin(), rule.requirements.end()},
                         .rule = &rule});
  }
  std::vector<Entry> entries;
  entries.reserve(sorted.size());
  for (auto& [place, entry] : sorted) {
    const auto* basic = std::ranges::find(script::basics, entry.id, &script::BasicInfo::case_id);
    if (basic != script::basics.end()) entry.basic = basic;
    entries.push_back(std::move(entry));
  }
  return entries;
}

// A whole id stands for itself, even if a longer one starts with it.
bool matches_any(const Entry& entry, const std::vector<std::string>& prefixes) {
  return std::ranges::any_of(prefixes, [&](const std::string& prefix) {
    return entry.id == prefix ||
           (entry.id.starts_with(prefix) && std::ranges::count(suite(), prefix, &Entry::id) == 0);
  });
}

void check_prefixes(std::string_view flag, const std::vector<std::string>& prefixes) {
  for (const std::string& prefix : prefixes) {
    if (std::ranges::any_of(suite(), [&](const Entry& entry) { return entry.id.starts_with(prefix); }))
      continue;
    throw Error("{} {}: no case's id starts with that. `babelspec list` shows them", flag, prefix);
  }
}

}  // namespace

std::span<const Entry> suite() {
  static const std::vector<Entry> entries = gather();
  return entries;
}

std::vector<std::string> suite_ids() {
  std::vector<std::string> ids;
  for (const Entry& entry : suite()) ids.push_back(entry.id);
  return ids;
}

std::vector<const Entry*> entries_covering(std::string_view requirement) {
  std::vector<const Entry*> found;
  for (const Entry& entry : suite()) {
    if (std::ranges::count(entry.requirements, requirement) != 0) found.push_back(&entry);
  }
  return found;
}

Plan plan(const Selection& selection) {
  check_prefixes("--only", selection.only);
  check_prefixes("--skip", selection.skip);
  Plan result;
  std::vector<const Entry*> chosen;
  std::vector<const Entry*> others;
  for (const Entry& entry : suite()) {
    if (matches_any(entry, selection.skip)) continue;
    const bool wanted = selection.only.empty() || matches_any(entry, selection.only);
    if (entry.script != nullptr) (wanted ? chosen : others).push_back(&entry);
    if (entry.rule != nullptr && wanted) result.rules.push_back(&entry);
  }
  if (chosen.empty() && result.rules.empty()) throw Error("--skip leaves no case to run");

  result.cases_are_stimulus = chosen.empty();
  if (result.cases_are_stimulus) chosen = others;
  for (std::size_t i = selection.shard - 1; i < chosen.size(); i += selection.shards)
    result.cases.push_back(chosen[i]);

  const auto is_whole_id = [](const std::string& id) {
    return std::ranges::count(suite(), id, &Entry::id) != 0;
  };
  const bool named = !selection.only.empty() && std::ranges::all_of(selection.only, is_whole_id) &&
                     !result.cases_are_stimulus;
  for (const script::BasicInfo& basic : script::basics) {
    const Entry& entry = *std::ranges::find(suite(), &basic, &Entry::basic);
    if (named ? std::ranges::count(result.cases, &entry) != 0 : !matches_any(entry, selection.skip))
      result.basics.push_back(&entry);
  }
  return result;
}

}  // namespace babelspec::certify
