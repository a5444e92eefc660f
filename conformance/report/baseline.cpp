#include "conformance/report/baseline.hpp"

#include <algorithm>
#include <vector>

#include "support/files.hpp"
#include "support/text.hpp"
#include "support/toml_file.hpp"
#include "support/toml_string.hpp"

namespace babelspec::report {
namespace {

constexpr int baseline_schema = 1;
constexpr std::string_view failures_key = "known-failures";
constexpr std::string_view inconclusive_key = "known-inconclusive";

void check_id(const TomlTable& entries, const std::string& id, std::span<const std::string> known_ids) {
  // `play` names an entry after each file that it is given.
  if (known_ids.empty() || id.starts_with("play/") || std::ranges::count(known_ids, id) > 0) return;
  const auto meant = nearest_word(id, std::vector<std::string_view>(known_ids.begin(), known_ids.end()));
  throw entries.error(id, meant ? fmt::format("no case has this id; did you mean \"{}\"?", *meant)
                                : "no case has this id; `babelspec list` shows them all");
}

}  // namespace

Baseline Baseline::read(const std::filesystem::path& path, std::span<const std::string> known_ids) {
  const auto file = TomlTable::read(path);
  file.require_schema(baseline_schema);
  Baseline baseline;
  for (const auto& [key, list] :
       {std::pair{failures_key, &baseline.failures_}, {inconclusive_key, &baseline.inconclusive_}}) {
    const auto targets = file.optional_table(key);
    if (!targets) continue;
    for (const std::string& name : targets->keys()) {
      const TomlTable entries = targets->table(name);
      for (const std::string& id : entries.keys()) {
        check_id(entries, id, known_ids);
        (*list)[name][id] = entries.string(id);
      }
    }
  }
  file.refuse_unknown_keys();
  return baseline;
}

bool Baseline::holds(const List& list, const Report& report, const std::string& id) {
  const auto target = list.find(printable(report.target.name));
  return target != list.end() && target->second.contains(id);
}

Standing Baseline::standing(const Report& report, const CaseResult& result) const {
  const bool failed = holds(failures_, report, result.id);
  const bool undecided = holds(inconclusive_, report, result.id);
  if (result.verdict == Verdict::fail) return failed ? Standing::known_failure : Standing::new_failure;
  if (result.verdict == Verdict::inconclusive) {
    return undecided || holds(failures_, report, result.blocked_by) ? Standing::known_inconclusive
                                                                    : Standing::new_inconclusive;
  }
  const bool held = result.verdict == Verdict::pass || result.verdict == Verdict::warn;
  if (!held || !(failed || undecided)) return Standing::ordinary;
  // In part of the suite, a monitor rule may hold only because the case that provokes it was left out.
  const bool conclusive = !result.monitor || (report.whole_suite() && report.count_blocked() == 0);
  return conclusive ? Standing::unexpected_pass : Standing::ordinary;
}

std::size_t Baseline::count(const Report& report, Standing wanted) const {
  return std::ranges::count(report.cases, wanted,
                            [&](const CaseResult& result) { return standing(report, result); });
}

void Baseline::update(const Report& report) {
  const std::string name = printable(report.target.name);  // TOML holds only valid UTF-8.
  for (const CaseResult& result : report.cases) {
    const Standing now = standing(report, result);
    if (now == Standing::new_failure) failures_[name][result.id] = printable(result.title);
    if (now == Standing::unexpected_pass) failures_[name].erase(result.id);
    if (now == Standing::unexpected_pass || now == Standing::new_failure)
      inconclusive_[name].erase(result.id);
    // The entry of a failed basic stands for all that it blocks.
    if (now == Standing::new_inconclusive && result.blocked_by.empty())
      inconclusive_[name][result.id] = printable(result.title);
  }
}

std::string Baseline::to_toml() const {
  std::string text = fmt::format(
      "# Failures that babelspec tolerates, each as \"case id\" = \"note\".\n"
      "# Rewriting this file keeps the notes, but not comments.\n"
      "schema = {}\n",
      baseline_schema);
  for (const auto& [key, list] : {std::pair{failures_key, &failures_}, {inconclusive_key, &inconclusive_}}) {
    for (const auto& [name, notes] : *list) {
      if (!notes.empty()) text += fmt::format("\n[{}.{}]\n", key, toml_string(name));
      for (const auto& [id, note] : notes)
        text += fmt::format("{} = {}\n", toml_string(id), toml_string(note));
    }
  }
  return text;
}

Baseline write_baseline(const std::filesystem::path& path, std::span<const Report> reports,
                        std::span<const std::string> known_ids) {
  std::error_code unreadable;
  const bool has_content = std::filesystem::file_size(path, unreadable) > 0 && !unreadable;
  Baseline baseline = has_content ? Baseline::read(path, known_ids) : Baseline();
  for (const Report& report : reports) baseline.update(report);
  write_file(path, baseline.to_toml());
  return baseline;
}

int exit_status(std::span<const Report> reports, const Baseline& baseline) {
  int status = 0;
  for (const Report& report : reports) {
    if (!report.complete() ||
        report.count(Verdict::error) + baseline.count(report, Standing::new_inconclusive) > 0)
      return 2;
    if (baseline.count(report, Standing::new_failure) + baseline.count(report, Standing::unexpected_pass) >
        0) {
      status = 1;
    }
  }
  return status;
}

}  // namespace babelspec::report
