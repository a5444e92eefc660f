#include "conformance/certify/certification.hpp"
#include "conformance/certify/undeclared.hpp"
#include "conformance/cli/options.hpp"
#include "conformance/cli/runs.hpp"
#include "conformance/report/progress.hpp"

namespace babelspec::cli {
namespace {

struct CertifyOptions : RunOptions {
  certify::Selection selection;
  unsigned max_minutes = 5;
  bool all_captures = false;
};

certify::Job job_for(const CertifyOptions& options, const certify::Plan& plan, const Run& run) {
  certify::Job job{
      .target = run.subject.target,
      .settings = {run.clock.kind, options.seed, std::chrono::minutes(options.max_minutes),
                   options.all_captures ? certify::Evidence::always : certify::Evidence::for_findings},
      .plan = plan,
      .workers = run.workers,
      .folder = run.folder,
      .command = run.command("certify"),
      .on_checkpoint = run.checkpoint,
      .defect = run.clock.defect};
  job.settings.mode = run.subject.mode;
  if (run.clock.kind == testbed::ClockKind::real_time)
    job.command += fmt::format(" --max-minutes {}", options.max_minutes);
  // It has a folder of its own, or pasting it would replace the whole run's reports.
  job.command += fmt::format(" --seed {} --out out/rerun", options.seed);
  return job;
}

Exit run_certify(CertifyOptions options) {
  options.selection.shard = options.shard;
  options.selection.shards = options.shards;
  const certify::Plan plan = certify::plan(options.selection);
  options.filtered = options.selection.filtered();
  // A short run lists its passes, since they are what was asked about.
  options.verbose |= plan.cases.size() <= 25;
  if (options.targets.empty() && !options.interfaces.empty()) options.targets = {"appliance"};

  return run_on_each_target(options, [&](const Run& run, const report::Report& heading) {
    certify::Job job = job_for(options, plan, run);
    report::Progress progress(job.target.name, plan.cases.size());
    job.on_result = [&](const report::CaseResult& finished) { progress.finished(finished); };
    report::Report result = certify::certify(job, heading);
    result.undeclared_features = certify::undeclared_features(job, result);
    return result;
  });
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
  add_binary(command, options->binary);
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
  add_shard(command, options->shard, options->shards);
  command.add_flag("--all-captures", options->all_captures, "Keep the captures of passes too");
  command.add_flag("-v,--verbose", options->verbose, "List every case, not only those that need attention");
  return {&command, [options] { return run_certify(*options); }};
}

}  // namespace babelspec::cli
