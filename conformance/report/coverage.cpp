#include "conformance/report/coverage.hpp"

#include <set>

namespace babelspec::report {

Coverage coverage(const Report& report, std::optional<requirements::Level> level) {
  std::set<std::string_view> exercised;
  for (const CaseResult& result : report.cases) {
    if (result.verdict == Verdict::pass || result.verdict == Verdict::warn ||
        result.verdict == Verdict::fail) {
      exercised.insert(result.requirements.begin(), result.requirements.end());
    }
  }
  Coverage total;
  for (const auto& requirement : requirements::catalogue()) {
    if (!requirement.unobservable.empty() || (level && requirement.level != *level)) continue;
    ++total.observable;
    total.exercised += exercised.count(requirement.id);
  }
  return total;
}

}  // namespace babelspec::report
