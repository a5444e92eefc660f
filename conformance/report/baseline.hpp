#pragma once

#include <filesystem>
#include <map>
#include <span>
#include <string>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// How a result compares with the baseline.
enum class Standing {
  ordinary,
  new_failure,
  known_failure,
  new_inconclusive,
  known_inconclusive,  // Listed as such, or blocked by a known failure.
  unexpected_pass,     // Listed, but it passed or only warned.
};

// The failures and inconclusive cases that are known for each target. The default baseline is empty and
// tolerates none.
class Baseline {
 public:
  // Throws Error at an id that is not among `known_ids`, unless that list is empty.
  static Baseline read(const std::filesystem::path& path, std::span<const std::string> known_ids);

  Standing standing(const Report& report, const CaseResult& result) const;
  std::size_t count(const Report& report, Standing standing) const;

  // Adds the report's new failures and inconclusive cases, and drops its unexpected passes. Other entries and
  // their notes stay.
  void update(const Report& report);
  std::string to_toml() const;

 private:
  using Notes = std::map<std::string, std::string>;  // By case id.
  using List = std::map<std::string, Notes>;         // By target.

  static bool holds(const List& list, const Report& report, const std::string& id);

  List failures_;
  List inconclusive_;
};

// Creates the file, or updates the one that is there. Returns what it now holds.
Baseline write_baseline(const std::filesystem::path& path, std::span<const Report> reports,
                        std::span<const std::string> known_ids);

// 2 if a run is incomplete or has a case that is in error or newly inconclusive; else 1 if there is a new
// failure or an unexpected pass; else 0.
int exit_status(std::span<const Report> reports, const Baseline& baseline);

}  // namespace babelspec::report
