// The subcommands explore and play.

#include "conformance/cli/options.hpp"
#include "conformance/cli/runs.hpp"
#include "conformance/explore/exploration.hpp"
#include "conformance/explore/recital.hpp"
#include "conformance/report/progress.hpp"
#include "support/text.hpp"

namespace babelspec::cli {
namespace {

constexpr std::uint64_t most_conversations = 1'000'000'000;
constexpr const char* about_targets =
    "reference (the default), babelref, babeld, bird, frr, or a target file";

struct ExploreOptions : RunOptions {
  std::uint64_t conversations = explore::Search{}.conversations;
  unsigned minutes = 0;
};

struct PlayOptions : RunOptions {
  std::vector<std::string> files;
};

explore::Job conversing_job(const Run& run, report::Progress& progress) {
  if (!run.clock.defect.empty())
    throw Error("{} did not start: it {}", run.subject.target.name, run.clock.defect);
  const auto rerun = [&run](const std::filesystem::path& file) {
    return run.command(fmt::format("play {} --target", shell_word(file.string()))) + " --out out/rerun";
  };
  return {run.subject.target, run.clock.kind, run.workers,
          run.folder,         rerun,          std::bind_front(&report::Progress::show, &progress)};
}

Exit run_explore(const ExploreOptions& options) {
  return run_on_each_target(options, [&](const Run& run, const report::Report& heading) {
    explore::Search search{options.seed,  options.conversations, {},
                           options.shard, options.shards,        run.checkpoint};
    const std::uint64_t share = (options.conversations + options.shards - options.shard) / options.shards;
    if (options.minutes != 0) {
      search.conversations = most_conversations;
      search.time_limit = std::chrono::minutes(options.minutes);
    }
    report::Progress progress(run.subject.target.name, options.minutes != 0 ? 0 : share);
    return explore::explore(conversing_job(run, progress), search, heading);
  });
}

Exit run_play(const PlayOptions& options) {
  const std::vector<explore::Piece> pieces = explore::read_pieces(options.files);
  return run_on_each_target(options, [&](const Run& run, const report::Report& heading) {
    report::Progress progress(run.subject.target.name, pieces.size());
    return explore::play(conversing_job(run, progress), pieces, heading);
  });
}

void add_common(CLI::App& command, RunOptions& options) {
  add_binary(command, options.binary);
  add_clock(command, options.clock);
  add_number(command, "--jobs", options.jobs, 1, 256,
             "Conversations side by side (default: two a CPU, or 32 on the real clock)");
  add_word(command, "--out", options.out, "DIR",
           "Where reports, conversations and captures go (default: out)");
  add_baselines(command, options.baseline, options.write_baseline);
  command.add_flag("-v,--verbose", options.verbose, "List every rule, not only those that need attention");
}

}  // namespace

Command explore_command(CLI::App& app) {
  const auto options = std::make_shared<ExploreOptions>();
  CLI::App& command = *app.add_subcommand("explore", "Search for bugs with generated conversations.");
  command.add_option("TARGET", options->targets, about_targets)->type_name("");
  auto* count = add_number(command, "--conversations", options->conversations, 1, most_conversations,
                           "How many, of all shards together (default 1000)");
  add_number(command, "--minutes", options->minutes, 1, 100'000, "Search each target for this long instead")
      ->excludes(count);
  add_seed(command, options->seed);
  add_shard(command, options->shard, options->shards);
  add_common(command, *options);
  return {&command, [options] { return run_explore(*options); }};
}

Command play_command(CLI::App& app) {
  const auto options = std::make_shared<PlayOptions>();
  CLI::App& command = *app.add_subcommand("play", "Play conversation files against a router.");
  command.add_option("FILE", options->files, "Saved by explore, or written by hand")
      ->type_name("")
      ->required();
  add_word(command, "--target", options->targets, "TARGET", about_targets);
  add_common(command, *options);
  return {&command, [options] { return run_play(*options); }};
}

}  // namespace babelspec::cli
