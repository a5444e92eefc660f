#include "conformance/report/comparison.hpp"

#include <algorithm>
#include <cmath>

namespace babelspec::report {
namespace {

Verdict verdict_of(const CaseResult* result) { return result != nullptr ? result->verdict : Verdict::skip; }

bool is_undecided(Verdict verdict) { return verdict == Verdict::inconclusive || verdict == Verdict::error; }

std::optional<Change> change_between(Verdict before, Verdict after) {
  if (before == after) return std::nullopt;
  if (after == Verdict::fail) return Change::newly_failing;
  if (after == Verdict::skip) return Change::no_longer_tested;
  if (is_undecided(after)) return Change::newly_undecided;
  if (before == Verdict::fail || before == Verdict::warn) return Change::fixed;
  return after == Verdict::warn ? Change::newly_warning : Change::newly_passing;
}

std::vector<ChangedCase> paired_cases(const Report& before, const Report& after) {
  std::map<std::string_view, const CaseResult*> unpaired;
  for (const CaseResult& result : before.cases) unpaired[result.id] = &result;
  std::vector<ChangedCase> pairs;
  pairs.reserve(after.cases.size());
  for (const CaseResult& result : after.cases)
    pairs.push_back({std::exchange(unpaired[result.id], nullptr), &result});
  for (const CaseResult& result : before.cases) {
    if (unpaired[result.id] != nullptr) pairs.push_back({&result, nullptr});
  }
  return pairs;
}

bool has_moved(const Measurement& before, const Measurement& after, double tolerance) {
  if (before.unit != after.unit || std::isnan(before.value) != std::isnan(after.value)) return true;
  if (after.unit == requirements::yes_or_no) tolerance = 0;
  return std::abs(after.value - before.value) > tolerance * std::abs(before.value);
}

Comparison compare_target(const Report& before, const Report& after, double tolerance) {
  Comparison comparison{&before, &after};
  const std::vector<ChangedCase> pairs = paired_cases(before, after);
  const auto ran = [](const CaseResult* result) {
    return verdict_of(result) != Verdict::skip && result->blocked_by.empty();
  };
  // A monitor rule may hold only because the case or conversation that provoked it was left out.
  const bool other_search =
      after.conversations < before.conversations || (after.conversations != 0 && after.seed != before.seed);
  const bool fewer_cases = other_search || std::ranges::any_of(pairs, [&](const ChangedCase& pair) {
                             return !pair.latest().monitor && ran(pair.before) && !ran(pair.after);
                           });
  for (const ChangedCase& pair : pairs) {
    auto change = change_between(verdict_of(pair.before), verdict_of(pair.after));
    if (change == Change::fixed && pair.after->monitor && fewer_cases) change = Change::no_longer_tested;
    if (change) comparison.cases[*change].push_back(pair);
  }
  for (const Measurement& now : after.measurements) {
    const auto then = std::ranges::find(before.measurements, now.name, &Measurement::name);
    if (then != before.measurements.end() && has_moved(*then, now, tolerance))
      comparison.moved.push_back({&*then, &now});
  }
  return comparison;
}

const Report* namesake(std::span<const Report> reports, const Report& report) {
  const auto found =
      std::ranges::find(reports, report.target.name, [](const Report& each) { return each.target.name; });
  return found != reports.end() ? &*found : nullptr;
}

}  // namespace

std::vector<Comparison> compare(std::span<const Report> before, std::span<const Report> after,
                                double tolerance) {
  if (before.size() == 1 && after.size() == 1) return {compare_target(before[0], after[0], tolerance)};
  std::vector<Comparison> comparisons;
  for (const Report& now : after) {
    const Report* then = namesake(before, now);
    comparisons.push_back(then != nullptr ? compare_target(*then, now, tolerance)
                                          : Comparison{.after = &now});
  }
  for (const Report& then : before) {
    if (namesake(after, then) == nullptr) comparisons.push_back({.before = &then});
  }
  return comparisons;
}

int exit_status(std::span<const Comparison> comparisons) {
  int status = 0;
  for (const auto& [before, after, cases, moved] : comparisons) {
    if (after == nullptr || !after->complete() || (before != nullptr && !before->complete()) ||
        cases.contains(Change::newly_undecided))
      return 2;
    if (cases.contains(Change::newly_failing)) status = 1;
  }
  return status;
}

}  // namespace babelspec::report
