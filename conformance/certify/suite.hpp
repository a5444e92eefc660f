#pragma once

// The cases and the monitor's rules as one list, and the choice of a part of it.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "conformance/monitor/rules.hpp"
#include "conformance/script/case.hpp"

namespace babelspec::certify {

// Either a case or a rule of the monitor.
struct Entry {
  std::string id;
  std::string title;
  std::vector<std::string> requirements;
  const script::Case* script = nullptr;
  const monitor::RuleInfo* rule = nullptr;
  const script::BasicInfo* basic = nullptr;  // If other cases build on this one.

  bool is_basic(script::Basic which) const { return basic != nullptr && basic->basic == which; }
};

// In the order of the RFCs' sections.
std::span<const Entry> suite();
std::vector<std::string> suite_ids();
std::vector<const Entry*> entries_covering(std::string_view requirement);

struct Selection {
  std::vector<std::string> only;  // Prefixes of ids. Empty for all.
  std::vector<std::string> skip;
  int shard = 1;
  int shards = 1;

  bool filtered() const { return !only.empty() || !skip.empty(); }
};

struct Plan {
  std::vector<const Entry*> cases;
  std::vector<const Entry*> rules;
  // A rule needs traffic to watch. If only rules were asked for, cases run without being reported.
  bool cases_are_stimulus = false;
  // These are run first. One that is not among `cases` is reported only if it blocks one that is.
  std::vector<const Entry*> basics;
};

// Cases that are all named by their whole ids are run without any other basic.
// Throws Error at a prefix that matches nothing, since a run of nothing would look like a pass.
Plan plan(const Selection& selection);

}  // namespace babelspec::certify
