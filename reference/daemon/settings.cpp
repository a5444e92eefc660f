#include "reference/daemon/settings.hpp"

#include <charconv>
#include <stdexcept>

namespace babelspec::daemon {
namespace {

// Overwrites a setting if its key is present. babel::validate() judges the values afterwards.
struct Overlay {
  const TomlTable& table;

  void operator()(std::string_view key, bool& value) const {
    value = table.optional_boolean(key).value_or(value);
  }
  void operator()(std::string_view key, int& value) const {
    value = static_cast<int>(table.optional_integer(key, 0, 0xffff).value_or(value));
  }
  void operator()(std::string_view key, std::size_t& value) const {
    value = static_cast<std::size_t>(table.optional_integer(key, 1, 1'000'000'000).value_or(value));
  }
  void operator()(std::string_view key, double& value) const {
    value = table.optional_number(key, 0, 1000).value_or(value);
  }
  void operator()(std::string_view key, babel::Metric& value) const {
    value = babel::Metric::saturating(table.optional_integer(key, 0, 0xfffe).value_or(value.value));
  }
  void operator()(std::string_view key, babel::Duration& value) const {
    value = table.optional_duration(key).value_or(value);
  }
  void operator()(std::string_view key, std::optional<babel::Duration>& value) const {
    if (table.has(key)) value = table.duration(key);
  }
};

template <typename Config>
Config validated(const TomlTable& table, Config config) {
  try {
    babel::validate(config);
  } catch (const std::invalid_argument& error) {
    throw table.error(error.what());
  }
  return config;
}

}  // namespace

babel::RouterConfig read_router_settings(const TomlTable& table, babel::RouterConfig config) {
  if (const auto text = table.optional_string("router-id")) {
    try {
      config.router_id = parse_router_id(*text);
    } catch (const Error& error) {
      throw table.error("router-id", error.what());
    }
  }
  if (const auto seqno = table.optional_integer("seqno", 0, 0xffff)) {
    config.seqno = babel::Seqno{static_cast<std::uint16_t>(*seqno)};
  }
  const Overlay set{table};
  set("hysteresis", config.hysteresis);
  set("urgent-timeout", config.urgent_timeout);
  set("request-timeout", config.request_timeout);
  set("source-gc-time", config.source_gc_time);
  set("pacing", config.pacing);
  set("source-specific", config.source_specific);
  set("v4-via-v6", config.v4_via_v6);

  if (const auto limits = table.optional_table("limits")) {
    const Overlay limit{*limits};
    limit("neighbours", config.limits.neighbours);
    limit("routes", config.limits.routes);
    limit("sources", config.limits.sources);
    limit("sources-per-prefix", config.limits.sources_per_prefix);
    limit("pending-requests", config.limits.pending_requests);
    limit("queued-replies", config.limits.queued_replies);
  }
  return validated(table, std::move(config));
}

babel::InterfaceConfig read_interface_settings(const TomlTable& table, babel::InterfaceConfig config) {
  if (const auto type = table.optional_one_of("type", {"wired", "wireless"})) {
    const auto preset = type == "wireless" ? babel::wireless_interface() : babel::InterfaceConfig{};
    config.link_sensing = preset.link_sensing;
    config.split_horizon = preset.split_horizon;
    config.urgent_copies = preset.urgent_copies;
  }
  if (const auto transport = table.optional_one_of("transport", {"ipv6", "ipv4"})) {
    config.transport = transport == "ipv4" ? babel::Family::ipv4 : babel::Family::ipv6;
  }
  if (const auto sensing = table.optional_one_of("link-sensing", {"k-out-of-j", "etx"})) {
    config.link_sensing = sensing == "etx" ? babel::LinkSensing::etx : babel::LinkSensing::k_out_of_j;
  }
  const Overlay set{table};
  set("hello-interval", config.hello_interval);
  set("unicast-hello-interval", config.unicast_hello_interval);
  set("update-interval", config.update_interval);
  set("k", config.k);
  set("j", config.j);
  set("cost", config.nominal_cost);
  set("split-horizon", config.split_horizon);
  set("unicast", config.unicast);
  set("unscheduled-hellos", config.unscheduled_hellos);
  set("urgent-copies", config.urgent_copies);
  set("timestamps", config.rtt.timestamps);
  set("rtt-min", config.rtt.rtt_min);
  set("rtt-max", config.rtt.rtt_max);
  set("max-rtt-penalty", config.rtt.max_rtt_penalty);
  set("rtt-smoothing", config.rtt.smoothing);
  set("max-timestamp-age", config.rtt.max_age);
  return validated(table, config);
}

babel::RouterId parse_router_id(std::string_view text) {
  babel::RouterId id;
  bool well_formed = text.size() == 8 * 3 - 1;
  for (std::size_t i = 0; well_formed && i < text.size(); i += 3) {
    std::uint8_t octet = 0;
    const char* const digits = text.data() + i;
    well_formed =
        std::from_chars(digits, digits + 2, octet, 16).ptr == digits + 2 && (i == 0 || text[i - 1] == ':');
    id.value = id.value << 8 | octet;
  }
  if (!well_formed) throw Error("\"{}\" is not a router-id such as 02:00:00:00:00:00:00:01", text);
  if (!id.valid()) throw Error("a router-id must not be all zeroes or all ones");
  return id;
}

babel::Prefix parse_prefix(std::string_view text) {
  if (const auto prefix = babel::Prefix::parse(text)) return *prefix;
  throw Error(
      "\"{}\" is not a prefix such as 2001:db8::/48 or 192.0.2.0/24, with no bit set beyond its length",
      text);
}

}  // namespace babelspec::daemon
