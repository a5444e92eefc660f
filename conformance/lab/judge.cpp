#include "conformance/lab/judge.hpp"

#include <numeric>

#include "conformance/lab/routes.hpp"
#include "support/format.hpp"

namespace babelspec::lab {
namespace {

// The samples that are in force at some time of the window. A series starts at time zero.
template <typename Value>
std::span<const Sample<Value>> during(const Series<Value>& series, Instant from, Instant until) {
  const auto after = [&](Instant time) {
    return std::ranges::upper_bound(series, time, {}, &Sample<Value>::time);
  };
  return {after(from) - 1, after(until)};
}

// Losing a route and regaining the same one is no switch.
std::vector<Instant> switch_times(const RouteHistory& history, Instant from, Instant until) {
  std::vector<Instant> times;
  std::optional<std::size_t> previous;
  for (const auto& [time, path] : history.paths) {
    if (!path.next_hop()) continue;
    if (previous && previous != path.next_hop() && time >= from && time <= until) times.push_back(time);
    previous = path.next_hop();
  }
  return times;
}

// Says what an expectation asks for.
struct Phrase {
  const Scenario& scenario;
  const Expectation& expectation;

  std::string window(Duration grace = {}) const {
    return fmt::format("from {:g} s to {:g} s", seconds(expectation.from + grace),
                       seconds(expectation.until));
  }

  Check operator()(const ExpectRoute& claim) const {
    std::string what = claim.reachable ? "delivers" : "is absent";
    if (claim.via) what += " by " + scenario.nodes[*claim.via].name;
    return {.kind = "route",
            .expected = fmt::format("{} {} {}", describe(scenario, claim.route), what, window(claim.within)),
            .route = claim.route};
  }
  Check operator()(const ExpectMetric& claim) const {
    const std::string range =
        claim.min == claim.max ? to_string(claim.min) : fmt::format("{} to {}", claim.min, claim.max);
    return {.kind = "metric",
            .expected = fmt::format("{} has metric {} {}", describe(scenario, claim.route), range, window()),
            .route = claim.route};
  }
  Check operator()(const ExpectSwitches& claim) const {
    std::vector<std::string> bounds;
    if (claim.min != 0) bounds.push_back(fmt::format("at least {} times", claim.min));
    if (claim.max) bounds.push_back(fmt::format("at most {} times", *claim.max));
    if (claim.fewer_than) bounds.push_back("less often than in run " + *claim.fewer_than);
    return {.kind = "switches",
            .expected = fmt::format("{} switches {} {}", describe(scenario, claim.route),
                                    fmt::join(bounds, " and "), window()),
            .route = claim.route};
  }
  Check operator()(const ExpectRtt& claim) const {
    return {"rtt", fmt::format("the timestamps on link {} show an RTT of {:g} to {:g} ms {}",
                               scenario.link_name(claim.link), milliseconds(claim.min),
                               milliseconds(claim.max), window())};
  }
  Check operator()(const ExpectConvergence& claim) const {
    return {claim.shortest ? "shortest-paths" : "reachability",
            fmt::format("at {:g} s, every node reaches all that it is connected to{}",
                        seconds(expectation.until), claim.shortest ? ", by shortest paths" : "")};
  }
};

// Holds an expectation against a run's histories.
struct Assess {
  const LabResult& lab;
  const RunResult& run;
  std::size_t index;
  Check& check;
  const Scenario& scenario = lab.scenario;
  Instant from = scenario.expectations[index].from;
  Instant until = scenario.expectations[index].until;

  void fail(Instant time, const RouteKey& route, const std::string& what) const {
    check.fail(time, fmt::format("at {:.3f} s, {} {}", seconds(time), describe(scenario, route), what));
  }

  void operator()(const ExpectRoute& claim) const {
    const auto holds = [&](const Path& path) {
      return claim.reachable ? path.delivered && (!claim.via || claim.via == path.next_hop())
                             : path.nodes.empty();
    };
    const Series<Path>& paths = run.routes.at(claim.route).paths;
    for (const auto& [time, path] : during(paths, from + claim.within, until)) {
      if (!holds(path))
        return fail(std::max(time, from + claim.within), claim.route, describe(scenario, path));
    }
    if (claim.within == 0s) return;
    const auto samples = during(paths, from, until);
    auto settled = samples.end();
    while (settled != samples.begin() && holds(settled[-1].value)) --settled;
    const double taken = seconds(std::max(settled->time, from) - from);
    check.seen = fmt::format("settled {:.1f} s after {:g} s", taken, seconds(from));
    check.measurements = {{"settling_seconds", taken}};
  }

  void operator()(const ExpectMetric& claim) const {
    for (const auto& [time, metric] : during(run.routes.at(claim.route).metrics, from, until)) {
      if (metric < claim.min || metric > claim.max) {
        return fail(
            std::max(time, from), claim.route,
            metric.finite() ? fmt::format("is advertised with metric {}", metric) : "is not advertised");
      }
      check.seen = to_string(metric);
      check.measurements = {{"metric", metric.value}};
    }
  }

  void operator()(const ExpectSwitches& claim) const {
    const auto times = switch_times(run.routes.at(claim.route), from, until);
    check.measurements = {{"switches", times.size()}};
    check.seen = fmt::format("{} switch{}", times.size(), times.size() == 1 ? "" : "es");
    if (times.size() > 2) {
      // There and back is one period.
      const double period = 2 * seconds(times.back() - times.front()) / static_cast<double>(times.size() - 1);
      check.measurements["period_seconds"] = period;
      check.seen += fmt::format(", with a mean period of {:.0f} s", period);
    }
    if (claim.max && times.size() > *claim.max) {
      return fail(times[*claim.max], claim.route, "switches once too often, of " + check.seen);
    }
    if (times.size() < claim.min) return fail(until, claim.route, "has made only " + check.seen);
    if (!claim.fewer_than) return;

    const RunResult& other = *std::ranges::find(lab.runs, *claim.fewer_than, &RunResult::name);
    if (other.reached < until) {
      check.verdict = Verdict::skip;
      check.seen += fmt::format("; run {} was not played to compare with", other.name);
      return;
    }
    const std::size_t others = switch_times(other.routes.at(claim.route), from, until).size();
    check.seen += fmt::format(", against {}", others);
    if (times.size() >= others) fail(until, claim.route, "has made " + check.seen);
  }

  void operator()(const ExpectRtt& claim) const {
    const std::string link = scenario.link_name(claim.link);
    // On the real clock any one sample may include a wait for the processor, but most must not.
    const Duration allowance = lab.clock == testbed::ClockKind::real_time ? 500ms : 0ms;
    std::vector<double> samples;
    std::size_t late = 0;
    for (const auto& [time, rtt] : run.links.at(claim.link).measured_rtt) {
      if (time < from || time > until) continue;
      samples.push_back(milliseconds(rtt));
      late += rtt > claim.max ? 1 : 0;
      if (rtt >= claim.min && rtt <= claim.max + allowance) continue;
      check.fail(time,
                 fmt::format("at {:.3f} s, link {} shows {:.3f} ms", seconds(time), link, samples.back()));
      return;
    }
    if (2 * late >= samples.size()) {
      check.fail(until, fmt::format("by {:.3f} s, link {} has shown {} RTTs in range, of {}", seconds(until),
                                    link, samples.size() - late, samples.size()));
      return;
    }
    const double mean =
        std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
    check.seen = fmt::format("{} samples with a mean of {:.3f} ms", samples.size(), mean);
    check.measurements = {{"samples", samples.size()}, {"mean_rtt_ms", mean}};
  }

  void operator()(const ExpectConvergence& /*claim*/) const {
    Check snapshot = run.snapshots.at(index);
    snapshot.kind = check.kind;
    snapshot.expected = check.expected;
    check = snapshot;
  }
};

std::string why_skipped(const Scenario& scenario, const RunResult& run, const Expectation& expectation,
                        const Check& check) {
  const auto lacks = [&](std::size_t node, std::string_view what) {
    const Participant& participant = run.participants[node];
    return fmt::format("{} ({} {}) lacks {}", scenario.nodes[node].name, participant.target,
                       participant.version, what);
  };
  for (const std::size_t node : expectation.needs_rtt) {
    if (!run.participants[node].has_rtt) return lacks(node, "the RTT extension");
  }
  for (std::size_t node = 0; node < run.participants.size(); ++node) {
    if (check.route && check.route->family == Family::ipv4 && !run.participants[node].has_ipv4) {
      return lacks(node, "IPv4 routes");
    }
  }
  const bool cut_short = !run.error.empty() || run.checks.front().kind == "running";
  return cut_short && run.reached <= expectation.until ? "the run ended early" : "";
}

Check conformance(const Scenario& scenario, const RunResult& run) {
  Check check{"conformance", "the monitor sees no MUST broken"};
  for (const Finding& finding : run.findings) {
    const monitor::RuleInfo& rule = monitor::info(finding.rule);
    if (rule.level != monitor::Level::must) continue;
    return check.fail(finding.time, fmt::format("at {:.3f} s, {} breaks {}", seconds(finding.time),
                                                scenario.nodes[finding.node].name, rule.id));
  }
  return check;
}

}  // namespace

void judge(LabResult& lab, bool strict) {
  const Scenario& scenario = lab.scenario;
  for (RunResult& run : lab.runs) {
    if (!run.skipped.empty() || run.checks.empty()) continue;
    for (std::size_t index = 0; index < scenario.expectations.size(); ++index) {
      const Expectation& expectation = scenario.expectations[index];
      if (!run.pair && !expectation.runs.empty() && std::ranges::count(expectation.runs, run.name) == 0)
        continue;
      Check check = std::visit(Phrase{scenario, expectation}, expectation.claim);
      check.seen = why_skipped(scenario, run, expectation, check);
      if (check.seen.empty()) {
        std::visit(Assess{lab, run, index, check}, expectation.claim);
      } else {
        check.verdict = Verdict::skip;
      }
      run.checks.push_back(check);
    }
    if (strict) run.checks.push_back(conformance(scenario, run));
  }
}

}  // namespace babelspec::lab
