#include <cstdio>
#include <vector>

#include "conformance/cli/commands.hpp"
#include "reference/daemon/keys.hpp"
#include "support/error.hpp"
#include "support/help_layout.hpp"
#include "support/terminal.hpp"

namespace babelspec::cli {
namespace {

Exit dispatch(int argc, char** argv) {
  CLI::App app("A conformance suite for the Babel routing protocol (RFC 8966) and its extensions.",
               "babelspec");
  app.formatter(std::make_shared<HelpLayout>());
  app.set_version_flag("--version", "babelspec " BABELSPEC_VERSION);
  app.footer("Exit status: 0 nothing failed, 1 something failed, 2 the job could not be done in full.");
  const std::vector<Command> commands{
      certify_command(app), explore_command(app),      play_command(app),  list_command(app),
      explain_command(app), requirements_command(app), merge_command(app), compare_command(app),
      init_command(app),    lab_command(app),          start_command(app), delay_command(app),
      replay_command(app),
  };
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::clean;
  } catch (const CLI::ParseError& error) {
    throw Error("{}\nRun with --help for more information.", daemon::hide_keys(error.what()));
  }
  for (const Command& command : commands) {
    if (command.arguments->parsed()) return command.run();
  }
  fmt::print(stderr, "{}", app.help());
  return Exit::incomplete;
}

}  // namespace
}  // namespace babelspec::cli

int main(int argc, char** argv) {
  using namespace babelspec;
  try {
    const cli::Exit status = cli::dispatch(argc, argv);
    if (std::fflush(stdout) != 0) throw system_failure("write to standard output");
    if (std::ferror(stdout) != 0) throw Error("cannot write to standard output");
    return static_cast<int>(status);
  } catch (const std::exception& error) {
    tell(error.what());
    return static_cast<int>(cli::Exit::incomplete);
  }
}
