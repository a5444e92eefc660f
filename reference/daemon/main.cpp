#include <CLI/CLI.hpp>
#include <cstdio>

#include "reference/daemon/daemon.hpp"
#include "reference/daemon/log.hpp"
#include "reference/daemon/settings.hpp"
#include "reference/daemon/status_socket.hpp"
#include "support/whole_number.hpp"

namespace babelspec::daemon {
namespace {

struct Flags {
  std::optional<std::string> file;
  std::vector<std::string> interfaces;
  std::vector<std::string> announcements;
  std::optional<std::string> router_id;
  std::optional<std::string> transport;
  std::optional<int> max_rtt_penalty;
  bool no_timestamps = false;
  bool check = false;
};

void declare(CLI::App& app, Flags& flags) {
  app.add_option("interface", flags.interfaces, "Interfaces to speak on, besides those of the file")
      ->type_name("NAME");
  app.add_option("-c,--config", flags.file, "A TOML configuration")->type_name("FILE");
  app.add_option("-a,--announce", flags.announcements, "A prefix to originate; may be repeated")
      ->type_name("PREFIX")
      ->allow_extra_args(false);
  app.add_option("--router-id", flags.router_id,
                 "Eight octets, as in 02:00:00:00:00:00:00:01; random by default")
      ->type_name("ID");
  app.add_option("--transport", flags.transport, "Carry Babel over this on every interface")
      ->type_name("ipv6|ipv4")
      ->check(CLI::IsMember({"ipv6", "ipv4"}).description(""));
  app.add_option("--max-rtt-penalty", flags.max_rtt_penalty, "The cost added at rtt-max, on every interface")
      ->type_name("N")
      ->transform(whole_number(0, 0xfffe));
  app.add_flag("--no-timestamps", flags.no_timestamps, "Turn the RTT extension off on every interface");
  app.add_flag("--check", flags.check, "Check the configuration and exit");
}

Configuration configure(const Flags& flags) {
  Configuration configuration =
      flags.file ? read_configuration(TomlTable::read(*flags.file)) : Configuration{};
  for (const std::string& name : flags.interfaces) configuration.add_interface(name, configuration.defaults);
  for (const std::string& text : flags.announcements)
    configuration.announcements.push_back({parse_prefix(text)});
  if (flags.router_id) configuration.router.router_id = parse_router_id(*flags.router_id);
  for (auto& [name, config] : configuration.interfaces) {
    if (flags.transport)
      config.transport = flags.transport == "ipv4" ? babel::Family::ipv4 : babel::Family::ipv6;
    if (flags.max_rtt_penalty) config.rtt.max_rtt_penalty = babel::Metric::saturating(*flags.max_rtt_penalty);
    if (flags.no_timestamps) config.rtt.timestamps = false;
  }
  if (configuration.interfaces.empty()) {
    throw Error("name at least one interface, as an argument or under [[interface]] in a --config file");
  }
  return configuration;
}

void dispatch(int argc, char** argv) {
  CLI::App app("A Babel router (RFC 8966) with the RTT extension (RFC 9616). It stays in the foreground.",
               "babelref");
  app.set_version_flag("--version", "babelref " BABELSPEC_VERSION);
  Flags flags;
  declare(app, flags);
  CLI::App* status = app.add_subcommand("status", "Show the tables of the daemon in this network namespace");
  bool json = false;
  status->add_flag("--json", json, "Print JSON instead of text");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return;
  } catch (const CLI::ParseError& error) {
    throw Error("{}\nRun with --help for more information.", error.what());
  }

  if (status->parsed()) {
    const std::string answer = query_status(json ? StatusFormat::json : StatusFormat::text);
    if (std::fputs(answer.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      throw system_failure("write to standard output");
    }
    return;
  }
  const Configuration configuration = configure(flags);
  if (!flags.check) run(configuration);
}

}  // namespace
}  // namespace babelspec::daemon

int main(int argc, char** argv) {
  try {
    babelspec::daemon::dispatch(argc, argv);
    return 0;
  } catch (const std::exception& error) {
    babelspec::daemon::log("{}", error.what());
    return 2;
  }
}
