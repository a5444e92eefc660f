#include "conformance/report/causes.hpp"

#include <algorithm>

namespace babelspec::report {
namespace {

using requirements::Impact;

// An older report does not say which requirement broke.
const requirements::Requirement* broken_in(const CaseResult& result) {
  if (!result.broken.empty()) return requirements::find(result.broken);
  return result.requirements.empty() ? nullptr : requirements::find(result.requirements.front());
}

Cause cause_of(const CaseResult& result) {
  if (result.impact == Impact::crash) {
    return {.impact = Impact::crash, .summary = "The target " + result.ending + "."};
  }
  const requirements::Requirement* broken = broken_in(result);
  if (broken == nullptr) {
    return {.impact = result.impact.value_or(Impact::none),
            .requirement = result.broken,
            .summary = result.title};
  }
  return {
      .impact = result.impact.value_or(broken->impact), .requirement = broken->id, .summary = broken->text};
}

}  // namespace

std::vector<Cause> causes(const Report& report) {
  std::vector<Cause> all;
  for (const Verdict verdict : {Verdict::fail, Verdict::warn}) {
    for (const CaseResult& result : report.cases) {
      if (result.verdict != verdict) continue;
      Cause cause = cause_of(result);
      cause.verdict = verdict;
      auto same = std::ranges::find_if(all, [&](const Cause& other) {
        return other.requirement == cause.requirement && other.summary == cause.summary;
      });
      if (same == all.end())
        same = all.insert(std::ranges::upper_bound(all, cause.impact, {}, &Cause::impact), cause);
      same->cases.push_back(&result);
    }
  }
  return all;
}

std::vector<const CaseResult*> blocked_by(const Report& report, const CaseResult& basic) {
  std::vector<const CaseResult*> blocked;
  if (basic.basic.empty()) return blocked;
  for (const CaseResult& result : report.cases) {
    if (result.blocked_by == basic.id) blocked.push_back(&result);
  }
  return blocked;
}

}  // namespace babelspec::report
