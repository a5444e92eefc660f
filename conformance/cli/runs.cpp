#include "conformance/cli/runs.hpp"

#include <sched.h>
#include <sys/resource.h>

#include <cerrno>
#include <csignal>

#include "conformance/cli/options.hpp"
#include "conformance/explore/entries.hpp"
#include "conformance/report/console.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::cli {
namespace {

using testbed::ClockKind;

// On the virtual clock a case keeps a CPU busy except while its sandbox is built. On the real one it idles.
unsigned workers_for(const RunOptions& options, const testbed::Target& target, ClockKind clock) {
  if (target.cabled) return 1;
  if (options.jobs != 0) return options.jobs;
  if (clock == ClockKind::real_time) return 32;
  cpu_set_t cpus{};
  ::sched_getaffinity(0, sizeof cpus, &cpus);
  return std::clamp(2 * CPU_COUNT(&cpus), 2, 32);
}

std::vector<certify::Subject> find_subjects(const RunOptions& options) {
  testbed::TargetOptions wanted{.interfaces = options.interfaces};
  if (!options.binary.empty()) wanted.binary = options.binary;
  if (options.targets.size() > 1 && (wanted.binary || !wanted.interfaces.empty())) {
    throw Error("--binary and --interfaces go with a single target");
  }
  std::vector<certify::Subject> subjects;
  std::set<std::string> names;
  for (const std::string& argument :
       options.targets.empty() ? std::vector<std::string>{"reference"} : options.targets) {
    for (certify::Subject& subject :
         certify::in_modes({testbed::find_target(argument, wanted), argument}, options.modes)) {
      if (!names.insert(subject.target.name).second)
        throw Error("two targets are named {}; each needs a name of its own", subject.target.name);
      subjects.push_back(std::move(subject));
    }
  }
  return subjects;
}

class Runs {
 public:
  Runs(const RunOptions& options, const Work& work) : options_(options), work_(work) {
    if (!options.baseline.empty()) baseline_ = report::Baseline::read(options.baseline, explore::known_ids());
    if (options.write_baseline.empty()) return;
    // A mistake in the file or its path is better found before the run than after it.
    const Draft trial(options.write_baseline);
    if (std::filesystem::exists(options.write_baseline))
      report::Baseline::read(options.write_baseline, explore::known_ids());
  }

  Exit run() {
    const std::vector<certify::Subject> subjects = find_subjects(options_);
    testbed::catch_interruptions();
    std::signal(SIGPIPE, SIG_IGN);  // A reader that leaves early must not cost the results.
    for (const certify::Subject& subject : subjects) {
      reports_.push_back({.target = {subject.target.name, subject.target.version, subject.argument},
                          .seed = options_.seed,
                          .shards = {{options_.shard}, options_.shards},
                          .filtered = options_.filtered,
                          .interrupted = true});
    }
    save();  // Finds an unwritable folder now, and replaces an earlier run's results.

    for (std::size_t i = 0; i < subjects.size() && !testbed::interrupted(); ++i) {
      run_one(subjects[i], reports_[i]);
      save_if_possible();
      if (options_.write_baseline.empty()) show(reports_[i]);
    }
    if (!options_.write_baseline.empty()) {
      baseline_ = report::write_baseline(options_.write_baseline, reports_, explore::known_ids());
      for (const report::Report& each : reports_) show(each);
    }
    for (const report::Report& each : reports_)
      std::fputs(console_summary(each, baseline_, console()).c_str(), stdout);
    save();
    std::printf("Reports are in %s\n",
                printable((std::filesystem::path(options_.out) / "index.html").string()).c_str());
    return static_cast<Exit>(exit_status(reports_, baseline_));
  }

 private:
  void run_one(const certify::Subject& subject, report::Report& result) {
    const testbed::Target& target = subject.target;
    const report::Report blank = result;
    const auto start = std::chrono::steady_clock::now();
    const auto checkpoint = [&](const report::Report& so_far) {
      result = so_far;
      save();
    };
    const auto run_on = [&](const testbed::ClockChoice& clock) {
      if (!clock.reason.empty() && clock.defect.empty()) {
        tell(fmt::format(
            "{} does not follow the virtual clock, so it runs on the real one, which is far slower: {}",
            target.name, clock.reason));
      }
      result = blank;
      result.wall_seconds = seconds(std::chrono::steady_clock::now() - start);
      result.clock = to_string(clock.kind);
      result.interrupted = false;
      const auto folder = std::filesystem::path(options_.out) / report::folder_name(target.name);
      result =
          work_({options_, subject, clock, workers_for(options_, target, clock.kind), folder, checkpoint},
                report::Report(result));
    };
    try {
      const testbed::ClockChoice choice = testbed::probe_clock(target, options_.clock);
      try {
        run_on(choice);
      } catch (const testbed::NeedsRealClock& need) {
        result = blank;
        if (options_.clock)
          throw Error("{} does not follow the virtual clock: {}. Use --clock real", target.name, need.what());
        run_on({ClockKind::real_time, fmt::format("{}. Its results so far are dropped", need.what())});
      }
    } catch (const testbed::Interrupted&) {
      result.interrupted = true;
    } catch (const Error& error) {
      result.interrupted = false;
      result.error = error.what();
    }
    if (!result.error.empty()) tell(result.error);
  }

  report::ConsoleOptions console() const {
    return {wants_colour(STDOUT_FILENO), options_.verbose, options_.out, on_github()};
  }

  void show(const report::Report& result) const {
    if (result.cases.empty()) return;
    std::printf("%s\n", console_report(result, baseline_, console()).c_str());
    std::fflush(stdout);
  }

  void save() const { report::write_folder(options_.out, reports_, baseline_); }

  void save_if_possible() const {
    try {
      save();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the last save() says why, after the verdicts.
    }
  }

  const RunOptions& options_;
  const Work& work_;
  report::Baseline baseline_;
  std::vector<report::Report> reports_;
};

}  // namespace

std::string Run::command(const std::string& words) const {
  std::string line =
      fmt::format("{} {} {}", shell_word(program_invocation_name), words, shell_word(subject.argument));
  if (subject.mode) line += fmt::format(" --modes {}", script::info(*subject.mode).name);
  if (!options.binary.empty()) line += " --binary " + shell_word(options.binary);
  if (!options.interfaces.empty())
    line += " --interfaces " + shell_word(CLI::detail::join(options.interfaces));
  return clock.kind == ClockKind::real_time ? line + " --clock real" : line;
}

Exit run_on_each_target(const RunOptions& options, const Work& work) {
  // Each sandbox takes a few dozen descriptors.
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 16384));
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  return Runs(options, work).run();
}

}  // namespace babelspec::cli
