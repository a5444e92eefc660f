#pragma once

// What certifying one target found. docs/reports.md describes the same fields as JSON.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/requirements/catalogue.hpp"
#include "conformance/requirements/measurement.hpp"

namespace babelspec::report {

using requirements::Measurement;
using requirements::Point;
using requirements::Series;

// From best to worst, so that std::max combines verdicts.
enum class Verdict { skip, pass, warn, inconclusive, error, fail };

// In the order in which summaries count them.
inline constexpr std::array all_verdicts{Verdict::pass, Verdict::fail,         Verdict::warn,
                                         Verdict::skip, Verdict::inconclusive, Verdict::error};

std::string_view to_string(Verdict verdict);

// Why a finding is a warning and not a failure.
enum class Warning { should, second_reading, advice };

inline constexpr std::array all_warnings{Warning::should, Warning::second_reading, Warning::advice};

std::string_view to_string(Warning warning);

// One frame of a case's capture.
struct Packet {
  std::uint64_t frame = 0;  // From 1, as Wireshark counts.
  double time = 0;          // Seconds since the case began.
  std::string link;
  std::string from;
  std::string to;
  bool from_target = false;
  std::string text;          // The TLVs.
  bool highlighted = false;  // The verdict rests on this frame.
  bool stimulus = false;     // The finding names it as sent.

  bool operator==(const Packet&) const = default;
};

// The outcome of a case or of a monitor rule.
struct CaseResult {
  std::string id;
  std::string title;
  Verdict verdict = Verdict::error;
  bool monitor = false;  // A rule that watched every case, and has one entry for them all.
  std::vector<std::string> requirements;
  std::optional<requirements::Level> level;  // Of the rule that broke. Advice counts as `should`.
  std::string expected;
  std::string seen;
  std::string message;  // Why it was skipped, inconclusive or in error. May be empty beside the two above.
  std::string capture;  // Relative to the target's folder.
  std::string rerun;
  double protocol_seconds = 0;
  std::string log;  // The end of the target's log.
  std::vector<Packet> timeline;

  std::string broken;  // The id of that rule. Empty for a crash.
  std::optional<requirements::Impact> impact;
  std::string ending;  // For a crash, such as "was killed by signal 11".
  std::optional<Warning> warning;
  std::string second_reading;
  std::vector<std::string> before;  // Earlier stimuli, which set the scene.
  std::vector<std::string> sent;
  std::vector<std::string> logged;  // What the target printed at that moment.
  std::string hint;
  std::string basic;         // If other cases build on this one: what it asks, such as "learn a route".
  std::string blocked_by;    // The id of the failed basic that kept this case from being run.
  std::string conversation;  // A file that `play` runs, relative to the target's folder.

  bool operator==(const CaseResult&) const = default;

  std::string explanation() const;  // The message, or else what was expected and what was seen.
};

// The real time that a case took. It is kept apart from the result, which a seed repeats exactly.
struct Timing {
  std::string id;
  double wall_seconds = 0;

  bool operator==(const Timing&) const = default;
};

// The parts of the suite that a report holds. `--shard 2/4` gives {{2}, 4}.
struct Shards {
  static constexpr int max_count = 10'000;

  std::vector<int> indices{1};
  int count = 1;

  bool operator==(const Shards&) const = default;
};

struct Target {
  std::string name;
  std::string version;
  std::string argument;  // As typed on the command line.

  bool operator==(const Target&) const = default;
};

struct Report {
  Target target;
  std::string clock = "virtual";
  std::uint64_t seed = 1;
  double protocol_seconds = 0;
  double wall_seconds = 0;
  Shards shards;
  std::vector<int> missing_shards;  // Those that a merge was not given.
  bool filtered = false;            // --only or --skip left cases out.
  bool interrupted = false;
  std::string error;  // Why the run could not go on, such as a target that did not start.
  std::vector<Measurement> measurements;
  std::vector<Series> series;
  std::vector<CaseResult> cases;
  std::vector<Timing> timings;
  std::vector<std::string> undeclared_features;  // Shown by the target, but missing from its `supports`.
  std::uint64_t conversations = 0;               // That `explore` or `play` judged.

  bool operator==(const Report&) const = default;

  // Every case that was asked for was run.
  bool complete() const { return !interrupted && error.empty() && missing_shards.empty(); }
  // Every case of the suite was run. A search never is all that there is.
  bool whole_suite() const {
    return complete() && !filtered && conversations == 0 && std::ssize(shards.indices) == shards.count;
  }
  std::size_t count(Verdict verdict) const;
  std::size_t count_blocked() const;
};

}  // namespace babelspec::report
