#pragma once

// What certifying one target found. docs/reports.md describes the same fields as JSON.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "conformance/requirements/catalogue.hpp"

namespace babelspec::report {

// From best to worst, so that std::max combines verdicts.
enum class Verdict { skip, pass, warn, inconclusive, error, fail };

// In the order in which summaries count them.
inline constexpr std::array all_verdicts{Verdict::pass, Verdict::fail,         Verdict::warn,
                                         Verdict::skip, Verdict::inconclusive, Verdict::error};

std::string_view to_string(Verdict verdict);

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

  bool operator==(const Packet&) const = default;
};

// The outcome of a case or of a monitor rule.
struct CaseResult {
  std::string id;
  std::string title;
  Verdict verdict = Verdict::error;
  bool monitor = false;  // A rule that watched every case, and has one entry for them all.
  std::vector<std::string> requirements;
  std::optional<requirements::Level> level;  // Of the check that failed.
  std::string expected;
  std::string seen;
  std::string message;  // Why it was skipped, inconclusive or in error. May be empty beside the two above.
  std::string capture;  // Relative to the target's folder.
  std::string rerun;
  double protocol_seconds = 0;
  std::string log;  // The end of the target's log.
  std::vector<Packet> timeline;

  bool operator==(const CaseResult&) const = default;

  std::string explanation() const;  // The message, or else what was expected and what was seen.
};

// A parameter of the target as measured from outside, such as "rtt-min".
struct Measurement {
  std::string name;
  double value = 0;
  std::string unit;
  std::optional<double> configured;
  std::optional<double> recommended;

  bool operator==(const Measurement&) const = default;
};

struct Point {
  double x = 0;
  double y = 0;

  bool operator==(const Point&) const = default;
};

// A measured curve, such as "cost-curve" or "step-response", beside the one that the RFC describes.
struct Series {
  std::string name;
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Point> measured;
  std::vector<Point> expected;

  bool operator==(const Series&) const = default;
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

  bool operator==(const Report&) const = default;

  // Every case that was asked for was run.
  bool complete() const { return !interrupted && error.empty() && missing_shards.empty(); }
  // Every case of the suite was run.
  bool whole_suite() const { return complete() && !filtered && std::ssize(shards.indices) == shards.count; }
  std::size_t count(Verdict verdict) const;
};

}  // namespace babelspec::report
