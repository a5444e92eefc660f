#include "conformance/report/merge.hpp"

#include <algorithm>
#include <map>

#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::report {
namespace {

constexpr std::size_t max_capture_bytes = std::size_t{1} << 30;

using Parts = std::vector<const StoredReport*>;

struct SourcedResult {
  CaseResult result;
  const StoredReport* source;
};

void require_same_run(const StoredReport& a, const StoredReport& b) {
  const auto same = [&](std::string_view what, const auto& in_a, const auto& in_b) {
    if (in_a == in_b) return;
    throw Error("cannot merge the results for {}: the {} is {} in {} but {} in {}", a.report.target.name,
                what, in_a, a.file.string(), in_b, b.file.string());
  };
  // A target that did not start may not have told its version.
  if (!a.report.target.version.empty() && !b.report.target.version.empty()) {
    same("version", a.report.target.version, b.report.target.version);
  }
  same("clock", a.report.clock, b.report.clock);
  same("seed", a.report.seed, b.report.seed);
  same("number of shards", a.report.shards.count, b.report.shards.count);
  for (const int index : a.report.shards.indices) {
    if (std::ranges::count(b.report.shards.indices, index) == 0) continue;
    throw Error("cannot merge the results for {}: shard {}/{} is in both {} and {}", a.report.target.name,
                index, a.report.shards.count, a.file.string(), b.file.string());
  }
}

template <typename Named>
void add_new_names(std::vector<Named>& all, const std::vector<Named>& more) {
  for (const Named& item : more) {
    if (std::ranges::count(all, item.name, &Named::name) == 0) all.push_back(item);
  }
}

// Everything but the cases.
Report joined_heading(const Parts& parts) {
  const Report& first = parts.front()->report;
  Report joined{
      .target = first.target, .clock = first.clock, .seed = first.seed, .shards = {{}, first.shards.count}};
  auto& indices = joined.shards.indices;
  for (const StoredReport* part : parts) {
    const Report& report = part->report;
    if (joined.target.version.empty()) joined.target.version = report.target.version;
    if (joined.error.empty()) joined.error = report.error;
    joined.protocol_seconds += report.protocol_seconds;
    joined.wall_seconds += report.wall_seconds;
    joined.conversations += report.conversations;
    joined.filtered |= report.filtered;
    joined.interrupted |= report.interrupted;
    indices.insert(indices.end(), report.shards.indices.begin(), report.shards.indices.end());
    add_new_names(joined.measurements, report.measurements);
    add_new_names(joined.series, report.series);
    for (const std::string& feature : report.undeclared_features) {
      if (std::ranges::count(joined.undeclared_features, feature) == 0)
        joined.undeclared_features.push_back(feature);
    }
    std::ranges::copy(report.timings, std::back_inserter(joined.timings));
  }
  std::ranges::sort(indices);
  for (int index = 1; index <= joined.shards.count; ++index) {
    if (!std::ranges::binary_search(indices, index)) joined.missing_shards.push_back(index);
  }
  return joined;
}

// In the RFCs' order. Every shard has an entry for each monitor rule and each basic that failed, and the
// worst one stands for all.
auto joined_cases(const Parts& parts) {
  std::map<std::pair<requirements::Section, std::string>, SourcedResult> joined;
  for (const StoredReport* part : parts) {
    for (const CaseResult& result : part->report.cases) {
      const auto section = requirements::section_of(result.id).value_or(requirements::Section{});
      const auto [entry, is_new] = joined.try_emplace({section, result.id}, SourcedResult{result, part});
      SourcedResult& kept = entry->second;
      if (!is_new && !result.monitor && result.basic.empty()) {
        throw Error("cannot merge: {} is in both {} and {}; run every shard with the same options", result.id,
                    kept.source->file.string(), part->file.string());
      }
      if (result.verdict > kept.result.verdict) kept = {result, part};
    }
  }
  return joined;
}

// A report may come from another machine, so it must not make us read or write outside its folder.
void carry_file(std::string& path, std::string_view kind, std::string_view id, const StoredReport& source,
                Merged& merged) {
  if (path.empty()) return;
  const auto folder = std::filesystem::canonical(std::filesystem::absolute(source.file).parent_path());
  std::error_code missing;
  const auto from = std::filesystem::canonical(folder / path, missing);
  if (!stays_inside(path) || (!missing && !stays_inside(from.lexically_relative(folder)))) {
    throw Error("{}: the {} of {} is outside the report's folder: {}", source.file.string(), kind, id, path);
  }
  if (!missing && std::filesystem::is_regular_file(from)) {
    merged.captures.push_back({from, std::filesystem::path(folder_name(source.report.target.name)) / path});
  } else {
    merged.warnings.push_back(fmt::format("{}: the {} {} is missing", source.file.string(), kind, path));
    path.clear();
  }
}

}  // namespace

Merged merge(std::span<const StoredReport> inputs) {
  std::vector<Parts> targets;
  for (const StoredReport& input : inputs) {
    auto parts = std::ranges::find(targets, input.report.target.name,
                                   [](const Parts& each) { return each.front()->report.target.name; });
    if (parts == targets.end()) parts = targets.emplace(targets.end());
    for (const StoredReport* earlier : *parts) require_same_run(*earlier, input);
    parts->push_back(&input);
  }

  Merged merged;
  for (Parts& parts : targets) {
    // The result must not depend on the order in which the folders were named.
    std::ranges::sort(parts, {}, [](const StoredReport* part) { return part->report.shards.indices; });
    Report report = joined_heading(parts);
    for (auto& [place, entry] : joined_cases(parts)) {
      auto& [result, source] = entry;
      carry_file(result.capture, "capture", result.id, *source, merged);
      carry_file(result.conversation, "conversation", result.id, *source, merged);
      report.cases.push_back(std::move(result));
    }
    merged.reports.push_back(std::move(report));
  }
  return merged;
}

void copy_captures(const Merged& merged, const std::filesystem::path& out) {
  for (const auto& [from, to] : merged.captures) write_file(out / to, read_file(from, max_capture_bytes));
}

}  // namespace babelspec::report
