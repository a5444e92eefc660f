#include "conformance/lab/lab.hpp"

#include <atomic>
#include <mutex>
#include <thread>

#include "conformance/lab/experiment.hpp"
#include "conformance/lab/extensions.hpp"
#include "conformance/lab/judge.hpp"
#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/daemon.hpp"

namespace babelspec::lab {
namespace {

using testbed::ClockKind;
using testbed::Feature;
using TargetsByArgument = std::map<std::string, testbed::Target>;

struct Performance {
  const RunSpec* run;
  std::vector<Cast> cast;
};

TargetsByArgument find_targets(const Scenario& scenario, const LabOptions& options) {
  std::set<std::string> arguments(options.targets.begin(), options.targets.end());
  for (const NodeSpec& node : scenario.nodes) {
    if (node.target) arguments.insert(*node.target);
  }
  TargetsByArgument targets;
  for (const std::string& argument : arguments) {
    const testbed::Target& target = targets[argument] = options.find(argument);
    for (const Feature feature : {Feature::forwarding_table, Feature::origination}) {
      if (target.supports(feature)) continue;
      throw Error("{} cannot take part in a lab: its target file does not list \"{}\"", argument,
                  name_of(feature).key);
    }
  }
  return targets;
}

ClockKind common_clock(const TargetsByArgument& targets, std::optional<ClockKind> wanted) {
  ClockKind clock = wanted.value_or(ClockKind::virtual_time);
  for (const auto& [argument, target] : targets) {
    if (argument != "reference" && choose_clock(target, wanted) == ClockKind::real_time)
      clock = ClockKind::real_time;
  }
  return clock;
}

Performance deal(const Scenario& scenario, const RunSpec& run, const TargetsByArgument& targets,
                 const std::vector<std::string>& hand, RunResult& result) {
  Performance performance{&run};
  std::size_t dealt = 0;
  for (const NodeSpec& node : scenario.nodes) {
    const std::string& argument = node.target ? *node.target : hand[dealt++ % hand.size()];
    const testbed::Target& target = targets.at(argument);
    for (const Feature feature : features_needed(scenario, performance.cast.size())) {
      if (target.supports(feature) || !result.skipped.empty()) continue;
      result.skipped = fmt::format("{} ({} {}) lacks {}", node.name, target.name, target.version,
                                   name_of(feature).description);
    }
    performance.cast.push_back({&target, argument == "reference"});
    result.participants.push_back(
        {target.name, target.version, target.supports(Feature::rtt), target.supports(Feature::ipv4)});
    if (run.reference_only && argument != "reference" && result.skipped.empty()) {
      result.skipped = fmt::format("it changes settings that only the reference has, and {} runs {}",
                                   node.name, target.name);
    }
  }
  return performance;
}

std::vector<Performance> plan(LabResult& lab, const TargetsByArgument& targets,
                              const std::vector<std::string>& hand) {
  const Scenario& scenario = lab.scenario;
  std::vector<Performance> performances;
  if (!scenario.every_pair) {
    for (const RunSpec& run : scenario.runs) {
      performances.push_back(deal(scenario, run, targets, hand, lab.runs.emplace_back(RunResult{run.name})));
    }
    return performances;
  }
  for (std::size_t row = 0; row < hand.size(); ++row) {
    if (std::ranges::count(lab.targets, lab.targets[row]) > 1) {
      throw Error("two targets are named {}; the matrix needs a name for each", lab.targets[row]);
    }
    for (std::size_t column = row; column < hand.size(); ++column) {
      RunResult& result = lab.runs.emplace_back(
          RunResult{lab.targets[row] + '+' + lab.targets[column], std::pair(row, column)});
      performances.push_back(
          deal(scenario, scenario.runs.front(), targets, {hand[row], hand[column]}, result));
    }
  }
  return performances;
}

// Plays every run. Returns why a target needs the real clock after all, if one does.
std::optional<std::string> perform(LabResult& lab, const TargetsByArgument& targets,
                                   const LabOptions& options) {
  lab.runs.clear();
  const std::vector<Performance> performances = plan(lab, targets, options.targets);
  options.on_clock_chosen(lab.clock);

  // On the real clock a run is nearly all waiting, so many go side by side.
  const std::size_t width =
      lab.clock == ClockKind::real_time ? 32 : std::max(1U, std::thread::hardware_concurrency());
  std::atomic<std::size_t> next = 0;
  std::optional<std::string> need;
  std::once_flag first_need;
  const auto work = [&] {
    for (std::size_t index = next++; index < performances.size(); index = next++) {
      RunResult& result = lab.runs[index];
      if (!result.skipped.empty()) continue;
      try {
        play(lab.scenario, *performances[index].run, performances[index].cast, lab.clock, lab.seed, result);
      } catch (const testbed::NeedsRealClock& reason) {
        std::call_once(first_need, [&] { need = reason.what(); });
      } catch (const std::exception& error) {
        result.error = error.what();
      }
    }
  };
  {
    std::vector<std::jthread> helpers(std::min(width, performances.size()) - 1);
    for (std::jthread& helper : helpers) helper = std::jthread(work);
    work();
  }
  return need;
}

}  // namespace

std::vector<std::string> available_targets() {
  std::vector<std::string> names{"reference"};
  for (const std::string& name : testbed::shipped_target_names()) {
    const testbed::TargetFile file = testbed::read_target_file(name);
    if (!file.start.empty() && testbed::is_installed(file)) names.push_back(name);
  }
  return names;
}

LabResult run_lab(Scenario scenario, const LabOptions& options) {
  if (options.strict && !scenario.observe)
    throw Error("--strict needs the monitor, which observe = false turns off");
  const TargetsByArgument targets = find_targets(scenario, options);
  LabResult lab{
      .scenario = std::move(scenario), .clock = common_clock(targets, options.clock), .seed = options.seed};
  for (const std::string& argument : options.targets) lab.targets.push_back(targets.at(argument).name);
  if (const auto need = perform(lab, targets, options)) {
    if (options.clock) throw Error("a target does not follow the virtual clock: {}. Use --clock real", *need);
    options.on_clock_left(*need);
    lab.clock = ClockKind::real_time;
    perform(lab, targets, options);
  }
  judge(lab, options.strict);
  return lab;
}

}  // namespace babelspec::lab
