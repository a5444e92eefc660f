#include <sched.h>
#include <sys/resource.h>

#include <cerrno>
#include <charconv>
#include <csignal>

#include "conformance/certify/certification.hpp"
#include "conformance/certify/subject.hpp"
#include "conformance/certify/undeclared.hpp"
#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/report/console.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/report/progress.hpp"
#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/interruption.hpp"
#include "support/files.hpp"
#include "support/seconds.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::cli {
namespace {

using testbed::ClockKind;

struct CertifyOptions {
  std::vector<std::string> targets;
  std::string binary;
  std::vector<std::string> interfaces;
  std::vector<std::string> modes;
  certify::Selection selection;
  std::optional<ClockKind> clock;
  std::uint64_t seed = 1;
  unsigned jobs = 0;
  unsigned max_minutes = 5;
  std::string out = "out";
  std::string baseline;
  std::string write_baseline;
  bool verbose = false;
  bool all_captures = false;
};

void parse_shard(const std::string& text, certify::Selection& selection) {
  const char* end = text.data() + text.size();
  const auto index = std::from_chars(text.data(), end, selection.shard);
  const bool has_slash = index.ec == std::errc{} && index.ptr != end && *index.ptr == '/';
  const auto count = std::from_chars(index.ptr + (has_slash ? 1 : 0), end, selection.shards);
  if (!has_slash || count.ec != std::errc{} || count.ptr != end || selection.shard < 1 ||
      selection.shard > selection.shards || selection.shards > report::Shards::max_count) {
    throw Error("--shard {}: give I/N, with I from 1 to N and N at most {}", text, report::Shards::max_count);
  }
}

// On the virtual clock a case keeps a CPU busy except while its sandbox is built. On the real one it idles.
unsigned workers_for(const CertifyOptions& options, const certify::Job& job) {
  if (job.target.cabled) return 1;
  if (options.jobs != 0) return options.jobs;
  if (job.settings.clock == ClockKind::real_time) return 32;
  cpu_set_t cpus{};
  ::sched_getaffinity(0, sizeof cpus, &cpus);
  return std::clamp(2 * CPU_COUNT(&cpus), 2, 32);
}

// It has a folder of its own, or pasting it would replace the whole run's reports.
std::string rerun_command(const CertifyOptions& options, const certify::Subject& subject, ClockKind clock) {
  std::string command = shell_word(program_invocation_name) + " certify " + shell_word(subject.argument);
  if (subject.mode) command += fmt::format(" --modes {}", script::info(*subject.mode).name);
  if (!options.binary.empty()) command += " --binary " + shell_word(options.binary);
  if (!options.interfaces.empty())
    command += " --interfaces " + shell_word(CLI::detail::join(options.interfaces));
  if (clock == ClockKind::real_time)
    command += fmt::format(" --clock real --max-minutes {}", options.max_minutes);
  return command + fmt::format(" --seed {} --out out/rerun", options.seed);
}

class CertifyRun {
 public:
  explicit CertifyRun(const CertifyOptions& options)
      : options_(options), plan_(certify::plan(options.selection)) {
    if (!options.baseline.empty()) baseline_ = report::Baseline::read(options.baseline, certify::suite_ids());
    if (options.write_baseline.empty()) return;
    // A mistake in the file or its path is better found before the run than after it.
    const Draft trial(options.write_baseline);
    if (std::filesystem::exists(options.write_baseline))
      report::Baseline::read(options.write_baseline, certify::suite_ids());
  }

  Exit run(const std::vector<std::string>& arguments) {
    const std::vector<certify::Subject> subjects = find_subjects(arguments);
    testbed::catch_interruptions();
    std::signal(SIGPIPE, SIG_IGN);  // A reader that leaves early must not cost the results.
    for (const certify::Subject& subject : subjects) {
      reports_.push_back({.target = {subject.target.name, subject.target.version, subject.argument},
                          .seed = options_.seed,
                          .shards = {{options_.selection.shard}, options_.selection.shards},
                          .filtered = options_.selection.filtered(),
                          .interrupted = true});
    }
    save();  // Finds an unwritable folder now, and replaces an earlier run's results.

    for (std::size_t i = 0; i < subjects.size() && !testbed::interrupted(); ++i) {
      certify_one(subjects[i], reports_[i]);
      save_if_possible();
      if (options_.write_baseline.empty()) show(reports_[i]);
    }
    if (!options_.write_baseline.empty()) {
      baseline_ = report::write_baseline(options_.write_baseline, reports_, certify::suite_ids());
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
  std::vector<certify::Subject> find_subjects(const std::vector<std::string>& arguments) const {
    testbed::TargetOptions wanted{.interfaces = options_.interfaces};
    if (!options_.binary.empty()) wanted.binary = options_.binary;
    if (arguments.size() > 1 && (wanted.binary || !wanted.interfaces.empty())) {
      throw Error("--binary and --interfaces go with a single target");
    }
    std::vector<certify::Subject> subjects;
    std::set<std::string> names;
    for (const std::string& argument : arguments) {
      for (certify::Subject& subject :
           certify::in_modes({testbed::find_target(argument, wanted), argument}, options_.modes)) {
        if (!names.insert(subject.target.name).second)
          throw Error("two targets are named {}; each needs a name of its own", subject.target.name);
        subjects.push_back(std::move(subject));
      }
    }
    return subjects;
  }

  void certify_one(const certify::Subject& subject, report::Report& result) {
    const testbed::Target& target = subject.target;
    const report::Report blank = result;
    const auto start = std::chrono::steady_clock::now();
    const auto run_on = [&](const testbed::ClockChoice& clock) {
      if (!clock.reason.empty() && clock.defect.empty()) {
        tell(fmt::format(
            "{} does not follow the virtual clock, so it runs on the real one, which is far slower: {}",
            target.name, clock.reason));
      }
      result = blank;
      result.wall_seconds = seconds(std::chrono::steady_clock::now() - start);
      certify::Job job = job_for(subject, clock.kind);
      job.defect = clock.defect;
      run_job(std::move(job), result);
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

  void run_job(certify::Job job, report::Report& result) {
    report::Progress progress(job.target.name, plan_.cases.size());
    job.on_result = [&](const report::CaseResult& finished) { progress.finished(finished); };
    job.on_checkpoint = [&](const report::Report& so_far) {
      result = so_far;
      save();
    };
    result.clock = to_string(job.settings.clock);
    result.interrupted = false;
    result = certify::certify(job, result);
    result.undeclared_features = certify::undeclared_features(job, result);
  }

  certify::Job job_for(const certify::Subject& subject, ClockKind clock) const {
    certify::Job job{
        .target = subject.target,
        .settings = {clock, options_.seed, std::chrono::minutes(options_.max_minutes),
                     options_.all_captures ? certify::Evidence::always : certify::Evidence::for_findings},
        .plan = plan_,
        .folder = std::filesystem::path(options_.out) / report::folder_name(subject.target.name),
        .command = rerun_command(options_, subject, clock)};
    job.settings.mode = subject.mode;
    job.workers = workers_for(options_, job);
    return job;
  }

  report::ConsoleOptions console() const {
    // A short run lists its passes, since they are what was asked about.
    const bool list_passes = options_.verbose || plan_.cases.size() <= 25;
    return {wants_colour(STDOUT_FILENO), list_passes, options_.out, on_github()};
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

  const CertifyOptions& options_;
  const certify::Plan plan_;
  report::Baseline baseline_;
  std::vector<report::Report> reports_;
};

Exit run_certify(const CertifyOptions& options) {
  // Each sandbox takes a few dozen descriptors.
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    files.rlim_cur = std::max(files.rlim_cur, std::min<rlim_t>(files.rlim_max, 16384));
    ::setrlimit(RLIMIT_NOFILE, &files);
  }
  const std::vector<std::string> usual{options.interfaces.empty() ? "reference" : "appliance"};
  return CertifyRun(options).run(options.targets.empty() ? usual : options.targets);
}

}  // namespace

Command certify_command(CLI::App& app) {
  const auto options = std::make_shared<CertifyOptions>();
  CLI::App& command =
      *app.add_subcommand("certify", "Run the conformance suite against Babel implementations.");
  command
      .add_option("TARGET", options->targets,
                  "reference (the default), reference-stub, babelref, babeld, bird, frr, or a target file")
      ->type_name("");
  add_word(command, "--binary", options->binary, "PATH",
           "Another build of the target's daemon, or a script that execs one");
  add_word(command, "--interfaces", options->interfaces, "A,B[,C]",
           "Test the running router that these lead to; the default TARGET is then appliance")
      ->delimiter(',');
  add_word(command, "--only", options->selection.only, "PREFIX",
           "Run only the cases whose ids start like this");
  add_word(command, "--skip", options->selection.skip, "PREFIX", "Leave those cases out");
  const std::string about_modes = "Run the suite in each of these: " + certify::mode_choices();
  add_word(command, "--modes", options->modes, "A,B", about_modes.c_str())->delimiter(',');
  add_clock(command, options->clock);
  add_seed(command, options->seed);
  add_number(command, "--jobs", options->jobs, 1, 256,
             "Cases side by side (default: two a CPU, or 32 on the real clock)");
  add_number(command, "--max-minutes", options->max_minutes, 5, 100'000,
             "On the real clock, skip cases that take longer (default and least: 5)");
  add_word(command, "--out", options->out, "DIR", "Where reports and captures go (default: out)");
  add_baselines(command, options->baseline, options->write_baseline);
  command
      .add_option_function<std::string>(
          "--shard", [options](const std::string& text) { parse_shard(text, options->selection); },
          "Run part I of N")
      ->type_name("I/N");
  command.add_flag("--all-captures", options->all_captures, "Keep the captures of passes too");
  command.add_flag("-v,--verbose", options->verbose, "List every case, not only those that need attention");
  return {&command, [options] { return run_certify(*options); }};
}

}  // namespace babelspec::cli
