#include "conformance/report/baseline.hpp"

#include <algorithm>
#include <vector>

#include "support/files.hpp"
#include "support/text.hpp"
#include "support/toml_file.hpp"

namespace babelspec::report {
namespace {

constexpr int baseline_schema = 1;

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
    result += control ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return result + '"';
}

void check_id(const TomlTable& entries, const std::string& id, std::span<const std::string> known_ids) {
  if (known_ids.empty() || std::ranges::count(known_ids, id) > 0) return;
  const auto meant = nearest_word(id, std::vector<std::string_view>(known_ids.begin(), known_ids.end()));
  throw entries.error(id, meant ? fmt::format("no case has this id; did you mean \"{}\"?", *meant)
                                : "no case has this id; `babelspec list` shows them all");
}

}  // namespace

Baseline Baseline::read(const std::filesystem::path& path, std::span<const std::string> known_ids) {
  const auto file = TomlTable::read(path);
  file.require_schema(baseline_schema);
  Baseline baseline;
  if (const auto targets = file.optional_table("known-failures")) {
    for (const std::string& name : targets->keys()) {
      const TomlTable entries = targets->table(name);
      for (const std::string& id : entries.keys()) {
        check_id(entries, id, known_ids);
        baseline.targets_[name][id] = entries.string(id);
      }
    }
  }
  file.refuse_unknown_keys();
  return baseline;
}

Standing Baseline::standing(const Report& report, const CaseResult& result) const {
  const auto target = targets_.find(printable(report.target.name));
  const bool listed = target != targets_.end() && target->second.contains(result.id);
  if (result.verdict == Verdict::fail) return listed ? Standing::known_failure : Standing::new_failure;
  // In part of the suite, a monitor rule may hold only because the case that provokes it was left out.
  const bool conclusive = !result.monitor || report.whole_suite();
  const bool held = result.verdict == Verdict::pass || result.verdict == Verdict::warn;
  return listed && held && conclusive ? Standing::unexpected_pass : Standing::ordinary;
}

std::size_t Baseline::count(const Report& report, Standing wanted) const {
  return std::ranges::count(report.cases, wanted,
                            [&](const CaseResult& result) { return standing(report, result); });
}

void Baseline::update(const Report& report) {
  Notes& notes = targets_[printable(report.target.name)];  // TOML holds only valid UTF-8.
  for (const CaseResult& result : report.cases) {
    const Standing now = standing(report, result);
    if (now == Standing::new_failure) notes[result.id] = printable(result.title);
    if (now == Standing::unexpected_pass) notes.erase(result.id);
  }
}

std::string Baseline::to_toml() const {
  std::string text = fmt::format(
      "# Failures that babelspec tolerates, each as \"case id\" = \"note\".\n"
      "# Rewriting this file keeps the notes, but not comments.\n"
      "schema = {}\n",
      baseline_schema);
  for (const auto& [name, notes] : targets_) {
    if (!notes.empty()) text += fmt::format("\n[known-failures.{}]\n", toml_string(name));
    for (const auto& [id, note] : notes) text += fmt::format("{} = {}\n", toml_string(id), toml_string(note));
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
    if (!report.complete() || report.count(Verdict::error) + report.count(Verdict::inconclusive) > 0)
      return 2;
    if (baseline.count(report, Standing::new_failure) + baseline.count(report, Standing::unexpected_pass) >
        0) {
      status = 1;
    }
  }
  return status;
}

}  // namespace babelspec::report
