#pragma once

#include <CLI/CLI.hpp>
#include <functional>

namespace babelspec::cli {

enum class Exit {
  clean = 0,       // Nothing failed.
  failed = 1,      // A requirement or a lab check failed.
  incomplete = 2,  // The job could not be done, or not all of it.
};

// A subcommand, and what to do once its arguments are parsed. `run` may throw Error.
struct Command {
  CLI::App* arguments;
  std::function<Exit()> run;
};

Command certify_command(CLI::App& app);
Command explore_command(CLI::App& app);
Command play_command(CLI::App& app);
Command list_command(CLI::App& app);
Command explain_command(CLI::App& app);
Command requirements_command(CLI::App& app);
Command merge_command(CLI::App& app);
Command compare_command(CLI::App& app);
Command init_command(CLI::App& app);
Command lab_command(CLI::App& app);
Command start_command(CLI::App& app);
Command delay_command(CLI::App& app);
Command replay_command(CLI::App& app);

}  // namespace babelspec::cli
