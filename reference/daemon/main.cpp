#include <CLI/CLI.hpp>
#include <cstdio>

#include "reference/daemon/control_socket.hpp"
#include "reference/daemon/daemon.hpp"
#include "reference/daemon/log.hpp"
#include "reference/daemon/settings.hpp"
#include "support/help_layout.hpp"
#include "support/whole_number.hpp"

namespace babelspec::daemon {
namespace {

struct Flags {
  std::optional<std::string> file;
  std::vector<std::string> interfaces;
  std::vector<std::string> announcements;
  std::vector<std::string> redistribution;
  std::optional<std::string> router_id;
  std::optional<std::string> transport;
  std::optional<int> max_rtt_penalty;
  std::optional<std::string> key_file;
  bool no_timestamps = false;
  bool source_specific = false;
  bool v4_via_v6 = false;
  bool check = false;
};

void declare(CLI::App& app, Flags& flags) {
  app.add_option("interface", flags.interfaces, "Interfaces to speak on, besides those of the file")
      ->type_name("NAME");
  app.add_option("-c,--config", flags.file, "A TOML configuration")->type_name("FILE");
  app.add_option("-a,--announce", flags.announcements, "A prefix to originate; may be repeated")
      ->type_name("PREFIX")
      ->allow_extra_args(false);
  app.add_option("-r,--redistribute", flags.redistribution,
                 "Originate the kernel's routes within this; may be repeated")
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
  app.add_option("--key-file", flags.key_file,
                 "Authenticate packets with these keys (RFC 8967), on every interface")
      ->type_name("FILE");
  app.add_flag("--source-specific", flags.source_specific, "Take part in source-specific routing (RFC 9079)");
  app.add_flag("--v4-via-v6", flags.v4_via_v6, "Route IPv4 through IPv6 next hops (RFC 9229)");
  app.add_flag("--check", flags.check, "Check the configuration and exit");
}

Configuration with_flags(Configuration configuration, const Flags& flags) {
  for (const std::string& name : flags.interfaces)
    configuration.add_interface(name, configuration.defaults, configuration.mac_defaults);
  for (const std::string& text : flags.announcements)
    configuration.announcements.push_back({PrefixPair::ordinary(parse_prefix(text))});
  for (const std::string& text : flags.redistribution)
    configuration.redistribution.push_back({parse_prefix(text)});
  if (flags.router_id) configuration.router.router_id = parse_router_id(*flags.router_id);
  configuration.router.source_specific |= flags.source_specific;
  configuration.router.v4_via_v6 |= flags.v4_via_v6;
  // An empty variable in a script must not turn authentication off.
  if (flags.key_file && flags.key_file->empty()) throw Error("--key-file needs the name of a file");
  for (auto& [name, config, mac] : configuration.interfaces) {
    if (flags.key_file) mac.key_file = *flags.key_file;
    if (flags.transport)
      config.transport = flags.transport == "ipv4" ? babel::Family::ipv4 : babel::Family::ipv6;
    if (flags.max_rtt_penalty) config.rtt.max_rtt_penalty = babel::Metric::saturating(*flags.max_rtt_penalty);
    if (flags.no_timestamps) config.rtt.timestamps = false;
  }
  if (configuration.interfaces.empty()) {
    throw Error("name at least one interface, as an argument or under [[interface]] in a --config file");
  }
  configuration.load_keys();
  return configuration;
}

Configuration read_with_flags(const TomlTable& file, const Flags& flags) {
  return with_flags(read_configuration(file, std::filesystem::path(*flags.file).parent_path()), flags);
}

Configuration read_again(const Flags& flags, const Configuration& running) {
  if (!flags.file && flags.key_file) return with_flags({}, flags);
  if (!flags.file) throw Error("the daemon was started without --config, so it has no file to read");
  // Opening a pipe could hold up routing for ever.
  if (std::filesystem::is_other(*flags.file)) throw Error("{} is not a regular file", *flags.file);
  const TomlTable file = TomlTable::read(*flags.file);
  Configuration next = read_with_flags(file, flags);
  require_reloadable(file, next, running);
  return next;
}

void dispatch(int argc, char** argv) {
  CLI::App app("A Babel router (RFC 8966) with the RTT extension (RFC 9616). It stays in the foreground.",
               "babelref");
  app.formatter(std::make_shared<HelpLayout>());
  app.set_version_flag("--version", "babelref " BABELSPEC_VERSION);
  Flags flags;
  declare(app, flags);
  CLI::App* status = app.add_subcommand("status", "Show the tables of the daemon in this network namespace");
  bool json = false;
  status->add_flag("--json", json, "Print JSON instead of text");
  CLI::App* reload =
      app.add_subcommand("reload", "Have the daemon in this network namespace read its files again");
  app.require_subcommand(0, 1);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return;
  } catch (const CLI::ParseError& error) {
    throw Error("{}\nRun with --help for more information.", error.what());
  }

  if (status->parsed()) {
    const std::string answer = ask_daemon(json ? Command::status_json : Command::status_text);
    if (std::fputs(answer.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      throw system_failure("write to standard output");
    }
    return;
  }
  if (reload->parsed()) {
    if (argc > 2) {
      throw Error("reload takes no other argument: the daemon reads the file that it was started with");
    }
    const std::string refusal = ask_daemon(Command::reload);
    if (!refusal.empty()) throw Error("{}\nThe old configuration stays in force.", refusal);
    return;
  }
  const Configuration configuration =
      flags.file ? read_with_flags(TomlTable::read(*flags.file), flags) : with_flags({}, flags);
  if (!flags.check) run(configuration, std::bind_front(read_again, flags));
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
