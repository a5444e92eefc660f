#include "reference/daemon/configuration.hpp"

#include <net/if.h>

#include <algorithm>

#include "reference/daemon/settings.hpp"

namespace babelspec::daemon {
namespace {

// Passes the key's string to `use`, and gives any Error the key's place.
template <typename Use>
auto with_string(const TomlTable& table, std::string_view key, Use use) {
  const std::string text = table.string(key);
  try {
    return use(text);
  } catch (const Error& error) {
    throw table.error(key, error.what());
  }
}

KernelConfig read_kernel(const TomlTable& table) {
  KernelConfig kernel;
  const auto set = [&]<typename T>(std::string_view key, T& value, std::int64_t min) {
    value = static_cast<T>(table.optional_integer(key, min, std::numeric_limits<T>::max()).value_or(value));
  };
  set("table", kernel.table, 1);
  set("protocol", kernel.protocol, 5);  // Lower numbers mark the kernel's and the administrator's routes.
  set("priority", kernel.priority, 1);
  return kernel;
}

babel::FilterRule read_filter(const TomlTable& table, const std::vector<NamedInterface>& interfaces) {
  babel::FilterRule rule{with_string(table, "prefix", parse_prefix)};
  rule.penalty = babel::Metric::saturating(table.optional_integer("penalty", 0, 0xffff).value_or(0xffff));
  if (const auto name = table.optional_string("interface")) {
    const auto found = std::ranges::find(interfaces, *name, &NamedInterface::name);
    if (found == interfaces.end()) {
      throw table.error("interface", fmt::format("no [[interface]] is named \"{}\"", *name));
    }
    rule.interface = static_cast<babel::InterfaceId>(found - interfaces.begin());
  }
  return rule;
}

std::optional<babel::Prefix> read_source(const TomlTable& table, const babel::Prefix& prefix,
                                         const babel::RouterConfig& router) {
  if (!table.has("source")) return std::nullopt;
  const babel::Prefix source = with_string(table, "source", parse_prefix);
  if (prefix.family() != babel::Family::ipv6 || source.family() != babel::Family::ipv6) {
    throw table.error("source", "Linux has source-specific routes for IPv6 only");
  }
  if (!router.source_specific)
    throw table.error("source", "this needs source-specific = true at the top of the file");
  return source;
}

Announcement read_announcement(const TomlTable& table, const babel::RouterConfig& router) {
  PrefixPair pair = PrefixPair::ordinary(with_string(table, "prefix", parse_prefix));
  pair.source = read_source(table, pair.prefix, router).value_or(pair.source);
  return {pair, babel::Metric::saturating(table.optional_integer("metric", 0, 0xfffe).value_or(0))};
}

RedistributionRule read_redistribution(const TomlTable& table, const babel::RouterConfig& router) {
  RedistributionRule rule{with_string(table, "prefix", parse_prefix)};
  rule.source = read_source(table, rule.prefix, router);
  const auto longest = static_cast<std::int64_t>(8 * address_size(rule.prefix.family()));
  rule.min_length = static_cast<std::uint8_t>(
      table.optional_integer("min-length", rule.prefix.plen, longest).value_or(rule.prefix.plen));
  rule.max_length = static_cast<std::uint8_t>(
      table.optional_integer("max-length", rule.min_length, longest).value_or(longest));
  rule.table =
      static_cast<std::uint32_t>(table.optional_integer("table", 1, 0xffffffff).value_or(main_table));
  if (table.has("protocol")) rule.protocol = static_cast<std::uint8_t>(table.integer("protocol", 0, 255));
  rule.metric = babel::Metric::saturating(table.optional_integer("metric", 0, 0xfffe).value_or(0));
  if (table.optional_boolean("deny").value_or(false)) {
    if (table.has("metric")) throw table.error("metric", "a route that is denied has no metric");
    rule.metric = babel::infinity;
  }
  return rule;
}

}  // namespace

void Configuration::add_interface(const std::string& name, const babel::InterfaceConfig& config,
                                  const MacSettings& mac) {
  const auto forbidden = [](unsigned char c) { return c <= ' ' || c == '/' || c == ':'; };
  if (name.empty() || name.size() >= IF_NAMESIZE || std::ranges::any_of(name, forbidden)) {
    throw Error("\"{}\" is not an interface name: one has 1 to {} bytes, and no space, slash or colon", name,
                IF_NAMESIZE - 1);
  }
  if (std::ranges::count(interfaces, name, &NamedInterface::name) != 0) {
    throw Error("interface {} is named twice", name);
  }
  interfaces.push_back({name, config, mac});
}

void Configuration::load_keys() {
  for (NamedInterface& interface : interfaces) {
    try {
      daemon::load_keys(interface.mac);
    } catch (const Error& error) {
      throw Error("interface {}: {}", interface.name, error.what());
    }
    interface.mac.config.max_senders = router.limits.neighbours;
  }
}

Configuration read_configuration(const TomlTable& file, const std::filesystem::path& folder) {
  file.require_schema(1);
  Configuration configuration{.router = read_router_settings(file)};
  if (const auto kernel = file.optional_table("kernel")) configuration.kernel = read_kernel(*kernel);
  if (const auto defaults = file.optional_table("defaults")) {
    configuration.defaults = read_interface_settings(*defaults);
    configuration.mac_defaults = read_mac_settings(*defaults, folder, {});
  }
  for (const TomlTable& table : file.tables("interface")) {
    const auto config = read_interface_settings(table, configuration.defaults);
    const MacSettings mac = read_mac_settings(table, folder, configuration.mac_defaults);
    with_string(table, "name",
                [&](const std::string& name) { configuration.add_interface(name, config, mac); });
  }
  for (const TomlTable& table : file.tables("announce")) {
    configuration.announcements.push_back(read_announcement(table, configuration.router));
  }
  for (const TomlTable& table : file.tables("redistribute")) {
    configuration.redistribution.push_back(read_redistribution(table, configuration.router));
  }
  for (const TomlTable& table : file.tables("filter")) {
    configuration.router.filters.push_back(read_filter(table, configuration.interfaces));
  }
  file.refuse_unknown_keys();
  return configuration;
}

void require_reloadable(const TomlTable& file, const Configuration& next, const Configuration& running) {
  constexpr std::string_view problem = "changing this takes a restart";
  if (next.router.router_id && next.router.router_id != running.router.router_id)
    throw file.error("router-id", problem);
  if (next.kernel != running.kernel) throw file.error("kernel", problem);
}

}  // namespace babelspec::daemon
