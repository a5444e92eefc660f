#pragma once

#include <bitset>
#include <map>

#include "conformance/certify/evidence.hpp"
#include "conformance/certify/suite.hpp"
#include "conformance/report/report.hpp"

namespace babelspec::certify {

// Which cases leave a capture, a timeline and a log.
enum class Evidence : std::uint8_t { never, for_findings, always };

struct RunSettings {
  testbed::ClockKind clock = testbed::ClockKind::virtual_time;
  std::uint64_t seed = 1;
  babel::Duration real_time_limit = std::chrono::minutes(5);
  Evidence evidence = Evidence::for_findings;
  const std::atomic<script::BasicSet>* lacking = nullptr;  // As in BedOptions.
  std::optional<script::Mode> mode;
};

using RuleSet = std::bitset<monitor::rule_count>;

struct CaseRun : Judgement {
  script::Notebook notebook;
  bool target_exited = false;
  double wall_seconds = 0;
  std::vector<script::Basic> relied_on;  // If one of these is lacking, the result means nothing.
  // What the monitor made of the same traffic.
  RuleSet exercised;
  std::map<monitor::Rule, Judgement> breaches;
};

// A result that is filled in as far as the suite knows it.
report::CaseResult blank_result(const Entry& entry, report::Verdict verdict);

// Runs one case on a fresh target. Breaches are worked out for the `watched` rules only.
// Throws only Interrupted and NeedsRealClock.
CaseRun run_case(const Entry& entry, const testbed::Target& target, const RunSettings& settings,
                 RuleSet watched = {});

// The result of the first basic's case, for a target whose `defect` at start has been seen.
report::CaseResult failure_to_start(const Entry& entry, const std::string& defect);

// What a case does, in words, found by playing it against the reference.
script::Journal::Steps steps_of(const Entry& entry);

}  // namespace babelspec::certify
