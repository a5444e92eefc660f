#pragma once

#include <map>

#include "conformance/lab/scenario.hpp"
#include "conformance/monitor/rules.hpp"

namespace babelspec::lab {

enum class Verdict : std::uint8_t { pass, fail, skip, error };

constexpr std::string_view to_string(Verdict verdict) {
  return std::array<std::string_view, 4>{"pass", "fail", "skip", "error"}[static_cast<int>(verdict)];
}

struct Check {
  std::string kind;  // An expectation's, or "loop-freedom", "specificity", "running" or "conformance".
  std::string expected;
  Verdict verdict = Verdict::pass;
  std::string seen;
  // Where and when it failed.
  std::optional<RouteKey> route;
  std::optional<Instant> time;
  std::map<std::string, double> measurements;

  Check& fail(Instant when, std::string text) {
    verdict = Verdict::fail;
    time = when;
    seen = std::move(text);
    return *this;
  }
};

// A value that holds from `time` until the next sample.
template <typename Value>
struct Sample {
  Instant time;
  Value value;
};

template <typename Value>
using Series = std::vector<Sample<Value>>;

// Adds a sample if the value has changed. One that lasted no time is dropped.
template <typename Value>
void record(Series<Value>& series, Instant time, const Value& value) {
  if (!series.empty() && series.back().time == time) series.pop_back();
  if (series.empty() || series.back().value != value) series.push_back({time, value});
}

// Where a packet would go.
struct Path {
  std::vector<std::size_t> nodes;  // After the first.
  bool delivered = false;

  std::optional<std::size_t> next_hop() const {
    return nodes.empty() ? std::nullopt : std::optional(nodes[0]);
  }
  friend bool operator==(const Path&, const Path&) = default;
};

struct RouteHistory {
  Series<Path> paths{{}};
  Series<Metric> metrics{{{}, infinity}};  // As the node advertised it.
};

struct LinkHistory {
  Series<Duration> injected_rtt;
  Series<Duration> measured_rtt;  // From the timestamps on the wire.
};

// What the monitor holds against one node under one rule.
struct Finding {
  std::size_t node = 0;
  monitor::Rule rule{};
  std::uint64_t count = 0;
  Instant time;  // These describe the first time.
  std::uint64_t frame = 0;
  std::string seen;
};

struct Participant {
  std::string target;
  std::string version;
  bool has_rtt = false;
  bool has_ipv4 = false;
};

struct RunResult {
  std::string name;
  std::optional<std::pair<std::size_t, std::size_t>> pair;  // Its place in the matrix of targets.
  std::vector<Participant> participants;                    // By node.
  std::string skipped;                                      // Why it was not played.
  std::string error;                                        // Why it could not be finished.

  Instant reached;
  double wall_seconds = 0;
  std::uint64_t packets = 0;
  std::uint64_t route_changes = 0;
  std::map<RouteKey, RouteHistory> routes;
  std::map<std::size_t, LinkHistory> links;
  std::map<std::size_t, Check> snapshots;  // Expectations that had to be judged on the spot, by position.
  std::vector<Check> checks;
  std::vector<Finding> findings;
  std::vector<std::string> notes;  // What a limit left out.
  std::string capture;             // A pcapng file.

  std::string capture_name() const { return name + ".pcapng"; }
  Verdict verdict() const {
    if (!error.empty()) return Verdict::error;
    if (!skipped.empty()) return Verdict::skip;
    return std::ranges::count(checks, Verdict::fail, &Check::verdict) != 0 ? Verdict::fail : Verdict::pass;
  }
};

struct LabResult {
  Scenario scenario;
  std::vector<std::string> targets;
  testbed::ClockKind clock{};
  std::uint64_t seed = 0;
  std::vector<RunResult> runs;

  Verdict verdict() const {
    for (const Verdict worst : {Verdict::error, Verdict::fail, Verdict::pass}) {
      if (std::ranges::count(runs, worst, &RunResult::verdict) != 0) return worst;
    }
    return Verdict::skip;
  }
};

}  // namespace babelspec::lab
