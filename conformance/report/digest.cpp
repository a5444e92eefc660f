#include "conformance/report/digest.hpp"

#include "conformance/report/wording.hpp"
#include "support/format.hpp"

namespace babelspec::report {
namespace {

std::string grounds(const CaseResult& result) {
  if (result.verdict != Verdict::fail && result.verdict != Verdict::warn) return "";
  const bool has_impact = result.impact && result.impact != requirements::Impact::crash;
  return citation(result) + (has_impact ? "; impact: " + impact_label(*result.impact) : "");
}

Digest::Item item_for(const CaseResult& result, const std::string& remark) {
  const std::string why = grounds(result);
  return {result.id, remark.empty() || why.empty() ? remark + why : remark + "; " + why,
          result.verdict == Verdict::pass ? result.title : result.explanation()};
}

// The cases that one basic blocks would bury it, so they make a single item.
std::vector<Digest::Item> items_for(const std::vector<ChangedCase>& cases, const auto& remark_on) {
  std::vector<Digest::Item> items;
  std::map<std::string, int> blocked;
  for (const ChangedCase& each : cases) {
    if (each.after != nullptr && !each.after->blocked_by.empty()) {
      ++blocked[each.after->blocked_by];
    } else if (each.after != nullptr) {
      items.push_back(item_for(*each.after, remark_on(each)));
    } else {
      items.push_back({each.before->id, remark_on(each)});
    }
  }
  for (const auto& [basic, count] : blocked)
    items.push_back({fmt::format("{} case{}", count, count == 1 ? "" : "s"), "blocked by " + basic});
  return items;
}

std::string counts_of(const Report& report) {
  std::string text;
  for (const Verdict verdict : all_verdicts) {
    if (const std::size_t count = report.count(verdict))
      text += fmt::format("{}{} {}", text.empty() ? "" : ", ", count, verdict);
  }
  return fmt::format("{} ({}){}", text.empty() ? "no cases" : text, run_conditions(report),
                     report.complete() ? "" : "; INCOMPLETE: " + why_incomplete(report));
}

std::string heading_of(Change change) {
  constexpr std::array headings{"Newly failing",    "Newly inconclusive or in error",
                                "Newly warning",    "Fixed",
                                "No longer tested", "Newly tested, and passing"};
  return headings.at(static_cast<std::size_t>(change));
}

std::string transition(const ChangedCase& change) {
  const auto word = [](const CaseResult* result) {
    return result != nullptr ? to_string(result->verdict) : "not run";
  };
  return fmt::format("{} -> {}", word(change.before), word(change.after));
}

}  // namespace

Digest digest_of(const Report& report, const Baseline& baseline) {
  Digest digest{.title = name_and_version(report.target), .notes = {counts_of(report)}};
  if (report.complete()) digest.otherwise = "Nothing failed or warned.";
  if (!report.undeclared_features.empty()) digest.notes.push_back(about_undeclared_features(report));
  const auto list = [&](const char* heading, bool minor, const auto& belongs) {
    std::vector<ChangedCase> cases;
    for (const CaseResult& result : report.cases) {
      if (belongs(result.verdict, baseline.standing(report, result))) cases.push_back({.after = &result});
    }
    digest.lists.push_back({heading, items_for(cases, [](const ChangedCase&) { return ""; }), minor});
  };
  list("New failures", false, [](Verdict, Standing standing) { return standing == Standing::new_failure; });
  list("Inconclusive or in error", false, [](Verdict verdict, Standing standing) {
    return verdict == Verdict::error || standing == Standing::new_inconclusive;
  });
  list("Fixed, and to be removed from the baseline", false,
       [](Verdict, Standing standing) { return standing == Standing::unexpected_pass; });
  list("Known to the baseline", true, [](Verdict, Standing standing) {
    return standing == Standing::known_failure || standing == Standing::known_inconclusive;
  });
  list("Warnings", true, [](Verdict verdict, Standing) { return verdict == Verdict::warn; });
  return digest;
}

Digest digest_of(const Comparison& comparison) {
  const auto& [before, after, cases, moved] = comparison;
  if (before == nullptr)
    return {name_and_version(after->target),
            {"new: " + counts_of(*after)},
            {},
            "Only the new run has this target."};
  if (after == nullptr)
    return {name_and_version(before->target),
            {"old: " + counts_of(*before)},
            {},
            "Only the old run has this target."};

  const std::string old_name = name_and_version(before->target);
  const std::string new_name = name_and_version(after->target);
  Digest digest{.title = old_name == new_name ? new_name : old_name + " -> " + new_name,
                .notes = {"old: " + counts_of(*before), "new: " + counts_of(*after)},
                .otherwise = "No verdict changed, and no measurement moved."};
  if (before->seed != after->seed || before->clock != after->clock)
    digest.notes.emplace_back("The seed or the clock differs, which can change a verdict by itself.");
  for (const auto& [change, changed] : cases)
    digest.lists.push_back({heading_of(change), items_for(changed, transition), change > Change::fixed});
  Digest::List& measurements = digest.lists.emplace_back(Digest::List{"Measurements that moved"});
  for (const auto& [then, now] : moved) {
    measurements.items.push_back(
        {now->name, quantity(then->value, then->unit) + " -> " + quantity(now->value, now->unit)});
  }
  return digest;
}

}  // namespace babelspec::report
