#include <fmt/core.h>

#include <memory>

#include "conformance/certify/starter.hpp"
#include "conformance/cli/commands.hpp"
#include "conformance/cli/options.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/terminal.hpp"
#include "support/text.hpp"

namespace babelspec::cli {
namespace {

namespace fs = std::filesystem;

struct InitOptions {
  std::string binary;
  std::string name;
  std::string out;
};

Exit run_init(const InitOptions& options) {
  certify::Starter starter(options.binary, options.name);
  const bool to_output = options.out == "-";
  const fs::path file = options.out.empty() || to_output ? starter.name() + ".toml" : options.out;
  std::error_code ignored;
  if (!to_output && fs::exists(fs::symlink_status(file, ignored)))
    throw Error("{} exists already, and is left as it is. Name another file with --out", file.string());

  for (const std::string& remark : starter.examine()) tell(remark);
  const std::string text = starter.target_file(fs::absolute(file).parent_path());
  if (to_output) {
    fmt::print("{}", text);
    return Exit::clean;
  }
  write_file(file, text);
  // A bare word could be taken for a shipped target's name or for an option.
  const std::string path = printable(shell_word((file.has_parent_path() ? file : "." / file).string()));
  fmt::print("Wrote {0}. Check its start script, then run:\n  {1} certify {0}\n", path,
             printable(shell_word(program_invocation_name)));
  return Exit::clean;
}

}  // namespace

Command init_command(CLI::App& app) {
  const auto options = std::make_shared<InitOptions>();
  CLI::App& command =
      *app.add_subcommand("init", "Write a commented target file for a daemon, to start from.");
  add_word(command, "BINARY", options->binary, "",
           "The daemon, which is asked for its version in the sandbox")
      ->required();
  add_word(command, "--name", options->name, "NAME", "The target's name (default: the binary's)");
  add_word(command, "--out", options->out, "FILE",
           "The file to create (default: NAME.toml); - for standard output");
  return {&command, [options] { return run_init(*options); }};
}

}  // namespace babelspec::cli
