#include "reference/daemon/status.hpp"

#include <nlohmann/json.hpp>

#include "support/columns.hpp"
#include "support/format.hpp"

namespace babelspec::daemon {
namespace {

using Json = nlohmann::ordered_json;

std::vector<babel::RouteStatus> sorted_routes(const Status& status) {
  auto routes = status.routes;
  std::ranges::sort(routes, {}, [](const babel::RouteStatus& route) {
    return std::tuple(route.prefix.family(), route.prefix, route.source_prefix, !route.selected,
                      route.metric);
  });
  return routes;
}

std::vector<std::pair<const char*, std::uint64_t>> counters_of(const Status& status) {
  const babel::Counters& counters = status.counters;
  return {{"packets_received", counters.packets_received},
          {"packets_ignored", counters.packets_ignored},
          {"packets_sent", counters.packets_sent},
          {"tlvs_ignored", counters.tlvs_ignored},
          {"neighbours_dropped", counters.neighbours_dropped},
          {"routes_dropped", counters.routes_dropped},
          {"sources_dropped", counters.sources_dropped},
          {"requests_dropped", counters.requests_dropped},
          {"replies_dropped", counters.replies_dropped},
          {"send_failures", status.send_failures},
          {"kernel_refusals", status.kernel_refusals}};
}

std::vector<std::pair<const char*, std::uint64_t>> counters_of(const babel::MacCounters& counters) {
  return {{"authentic", counters.authentic},      {"no_mac", counters.no_mac},
          {"wrong_mac", counters.wrong_mac},      {"too_many_senders", counters.too_many_senders},
          {"no_counter", counters.no_counter},    {"unknown_index", counters.unknown_index},
          {"replayed", counters.replayed},        {"challenges_sent", counters.challenges_sent},
          {"replies_sent", counters.replies_sent}};
}

bool is_authenticated(const Status& status, const babel::NeighbourStatus& neighbour) {
  const auto mac = status.mac.find(neighbour.interface);
  return mac != status.mac.end() && std::ranges::binary_search(mac->second.authenticated, neighbour.address);
}

// Nothing if no interface has keys.
std::string mac_text(const Status& status) {
  if (status.mac.empty()) return {};
  Rows rows{{"INTERFACE", "MAC", "KEYS", "PACKETS"}};
  for (const auto& [id, mac] : status.mac) {
    const InterfaceStatus& interface = status.interfaces.at(id);
    std::vector<std::string> keys;
    keys.reserve(interface.keys.size());
    for (const babel::MacKey& key : interface.keys)
      keys.push_back(fmt::format("{} ({})", key.name(), to_string(key.algorithm())));
    std::vector<std::string> counts;
    for (const auto& [name, value] : counters_of(mac.counters)) {
      if (value != 0) counts.push_back(fmt::format("{} {}", name, value));
    }
    rows.push_back({interface.name, interface.verifies ? "verified" : "signed only",
                    fmt::format("{}", fmt::join(keys, ", ")), fmt::format("{}", fmt::join(counts, ", "))});
  }
  return '\n' + in_columns(rows);
}

Json mac_json(const Status& status, babel::InterfaceId id) {
  if (!status.mac.contains(id)) return {};
  const InterfaceStatus& interface = status.interfaces.at(id);
  Json mac{{"verify", interface.verifies}};
  for (const babel::MacKey& key : interface.keys) {
    mac["keys"].push_back({{"name", key.name()}, {"algorithm", to_string(key.algorithm())}});
  }
  for (const auto& [name, value] : counters_of(status.mac.at(id).counters)) mac["counters"][name] = value;
  return mac;
}

std::string cell(const std::optional<babel::Address>& address) { return address ? to_string(*address) : "-"; }

std::string cell(const std::optional<babel::Duration>& rtt) {
  return rtt ? fmt::format("{:.3f} ms", static_cast<double>(rtt->count()) / 1000) : "-";
}

Json field(const std::optional<babel::Address>& address) {
  return address ? Json(to_string(*address)) : Json();
}

Json field(const std::optional<babel::Duration>& rtt) { return rtt ? Json(rtt->count()) : Json(); }

std::string one_line(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

// One entry a line. A tree of the whole table would take a kilobyte a route.
template <typename Entries, typename Convert>
void append_list(std::string& text, std::string_view key, const Entries& entries, Convert convert) {
  text += fmt::format("  \"{}\": [", key);
  const char* separator = "\n    ";
  for (const auto& entry : entries) text += std::exchange(separator, ",\n    ") + one_line(convert(entry));
  text += entries.empty() ? "],\n" : "\n  ],\n";
}

}  // namespace

std::string status_text(const Status& status) {
  std::string text = fmt::format("router-id {}, seqno {}\n", status.router_id, status.seqno);

  Rows rows{{"INTERFACE", "LINK-LOCAL", "IPV4", "STATE"}};
  for (const auto& [id, interface] : status.interfaces) {
    const babel::InterfaceAddresses& addresses = interface.addresses;
    rows.push_back({interface.name, cell(addresses.link_local), cell(addresses.ipv4), interface.state});
  }
  text += '\n' + in_columns(rows) + mac_text(status);

  rows = {{"NEIGHBOUR", "INTERFACE", "HELLOS", "RXCOST", "TXCOST", "COST", "RTT", "LAST RTT"}};
  for (const babel::NeighbourStatus& entry : status.neighbours) {
    rows.push_back({to_string(entry.address), status.interfaces.at(entry.interface).name,
                    fmt::format("{:04x}/{:04x}", entry.multicast_history, entry.unicast_history),
                    to_string(entry.rxcost), to_string(entry.txcost), to_string(entry.cost),
                    cell(entry.smoothed_rtt), cell(entry.last_rtt)});
  }
  text += '\n' + in_columns(rows);

  rows = {{"PREFIX", "NEXT HOP", "INTERFACE", "METRIC", "ROUTER-ID", "SEQNO", "STATE"}};
  for (const babel::RouteStatus& route : sorted_routes(status)) {
    const char* unselected = route.feasible ? "feasible" : "unfeasible";
    if (!route.advertised_metric.finite()) unselected = "retracted";
    if (route.refused) unselected = "refused";
    const std::string from = route.source_prefix ? " from " + to_string(*route.source_prefix) : "";
    rows.push_back(
        {to_string(route.prefix) + from, route.gateway ? to_string(route.gateway->address) : "local",
         route.gateway ? status.interfaces.at(route.gateway->interface).name : "-", to_string(route.metric),
         to_string(route.router_id), to_string(route.seqno), route.selected ? "selected" : unselected});
  }
  text += '\n' + in_columns(rows);

  rows = {{"COUNTER", "VALUE"}};
  for (const auto& [name, value] : counters_of(status)) {
    if (value != 0) rows.push_back({name, std::to_string(value)});
  }
  return text + '\n' + in_columns(rows);
}

std::string status_json(const Status& status) {
  std::string text = fmt::format("{{\n  \"schema\": 1,\n  \"router_id\": \"{}\",\n  \"seqno\": {},\n",
                                 status.router_id, status.seqno);
  append_list(text, "interfaces", status.interfaces, [&](const auto& entry) {
    const InterfaceStatus& interface = entry.second;
    return Json{{"name", interface.name},
                {"state", interface.state},
                {"link_local", field(interface.addresses.link_local)},
                {"ipv4", field(interface.addresses.ipv4)},
                {"mac", mac_json(status, entry.first)}};
  });
  append_list(text, "neighbours", status.neighbours, [&](const babel::NeighbourStatus& entry) {
    return Json{{"address", to_string(entry.address)},
                {"interface", status.interfaces.at(entry.interface).name},
                {"multicast_history", entry.multicast_history},
                {"unicast_history", entry.unicast_history},
                {"rxcost", entry.rxcost.value},
                {"txcost", entry.txcost.value},
                {"cost", entry.cost.value},
                {"rtt_us", field(entry.smoothed_rtt)},
                {"last_rtt_us", field(entry.last_rtt)},
                {"rtt_samples", entry.rtt_samples},
                {"authenticated", is_authenticated(status, entry)}};
  });
  append_list(text, "routes", sorted_routes(status), [&](const babel::RouteStatus& route) {
    return Json{
        {"prefix", to_string(route.prefix)},
        {"next_hop", route.gateway ? Json(to_string(route.gateway->address)) : Json()},
        {"interface", route.gateway ? Json(status.interfaces.at(route.gateway->interface).name) : Json()},
        {"metric", route.metric.value},
        {"advertised_metric", route.advertised_metric.value},
        {"router_id", to_string(route.router_id)},
        {"seqno", route.seqno.value},
        {"feasible", route.feasible},
        {"selected", route.selected},
        {"refused", route.refused},
        {"source_prefix", route.source_prefix ? Json(to_string(*route.source_prefix)) : Json()}};
  });
  Json counters;
  for (const auto& [name, value] : counters_of(status)) counters[name] = value;
  return text += fmt::format("  \"counters\": {}\n}}\n", one_line(counters));
}

}  // namespace babelspec::daemon
