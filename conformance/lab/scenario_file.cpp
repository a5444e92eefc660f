#include "conformance/lab/scenario_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "conformance/lab/mesh.hpp"
#include "conformance/lab/references.hpp"
#include "reference/daemon/settings.hpp"
#include "support/files.hpp"

namespace babelspec::lab {
namespace {

// Names end up in file names, and two of them joined by a hyphen name a link.
std::string read_name(const TomlTable& table, const auto& earlier, std::string_view punctuation) {
  std::string name = table.string("name");
  const auto allowed = [&](unsigned char c) {
    return std::isalnum(c) != 0 || punctuation.find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (name.empty() || name.size() > 32 || !std::ranges::all_of(name, allowed)) {
    throw table.error("name", fmt::format("expected 1 to 32 ASCII letters, digits or \"{}\"", punctuation));
  }
  if (std::ranges::any_of(earlier, [&](const auto& entry) { return entry.name == name; })) {
    throw table.error("name", "this name is taken");
  }
  return name;
}

std::vector<Prefix> read_covering(const TomlTable& table) {
  std::vector<Prefix> prefixes;
  for (const std::string& text : table.optional_strings("covering").value_or(std::vector<std::string>())) {
    const auto prefix = Prefix::parse(text);
    if (!prefix || prefix->plen >= prefix_of(0, prefix->family()).plen) {
      throw table.error("covering", prefixes.size(),
                        "expected a prefix shorter than a node's, such as 2001:db8::/32 or 10.128.0.0/9");
    }
    prefixes.push_back(*prefix);
  }
  return prefixes;
}

void read_extensions(Scenario& scenario, const TomlTable& file) {
  scenario.v4_via_v6 = file.optional_boolean("v4-via-v6").value_or(false);
  if (const auto text = file.optional_string("source")) {
    scenario.source = Prefix::parse(*text);
    if (!scenario.source || scenario.source->family() != Family::ipv6 || scenario.source->plen == 0) {
      throw file.error("source", "expected an IPv6 prefix other than ::/0, such as 2001:db8:ff00::/40");
    }
  }
  for (const TomlTable& table : file.tables("key")) {
    using Algorithm = testbed::KeySetup::Algorithm;
    if (scenario.keys.size() == 100) throw table.error("the limit is 100 keys");
    const bool blake2s = table.optional_one_of("algorithm", {"hmac-sha256", "blake2s128"}) == "blake2s128";
    scenario.keys.push_back(
        {read_name(table, scenario.keys, "-_"), blake2s ? Algorithm::blake2s : Algorithm::hmac_sha256});
  }
}

KeyNumbers read_keys(const Scenario& scenario, const TomlTable& table) {
  KeyNumbers keys;
  for (const std::string& name : table.strings("keys")) {
    const auto found = std::ranges::find(scenario.keys, name, &KeySpec::name);
    if (found == scenario.keys.end()) throw table.error("keys", keys.size(), "no [[key]] has this name");
    keys.push_back(found - scenario.keys.begin());
  }
  if (keys.size() > 8) throw table.error("keys", "the limit is 8 keys a node");
  return keys;
}

NodeSpec read_node(const Scenario& scenario, const TomlTable& table) {
  if (scenario.nodes.size() == max_nodes) throw table.error(fmt::format("the limit is {} nodes", max_nodes));
  const bool specific = table.optional_boolean("specific").value_or(false);
  if (specific && !scenario.source)
    throw table.error("specific", "this needs a source at the top of the file");
  return {.name = read_name(table, scenario.nodes, "_"),
          .target = table.optional_string("target"),
          .timestamps = table.optional_boolean("timestamps").value_or(true),
          .start = References{scenario, table}.time("start", {}),
          .clock = table.optional_duration("clock"),
          .drift_ppm = table.optional_number("drift-ppm", -100'000, 100'000).value_or(0),
          .covering = read_covering(table),
          .keys = table.has("keys") ? read_keys(scenario, table) : KeyNumbers{},
          .specific = specific};
}

LinkChange read_conditions(const TomlTable& table, std::size_t link) {
  return {link, table.optional_duration("delay"), table.optional_duration("jitter"),
          table.optional_number("loss", 0, 1), table.optional_boolean("up")};
}

LinkSpec read_link(const Scenario& scenario, const TomlTable& table) {
  const References refer{scenario, table};
  const auto [one, other] = refer.ends("between");
  if (refer.link_between(one, other)) throw table.error("between", "a link joins these nodes already");
  if (scenario.links.size() == max_links) throw table.error(fmt::format("the limit is {} links", max_links));
  LinkSpec link{one, other};
  read_conditions(table, scenario.links.size()).apply_to(link);
  link.wireless = table.optional_boolean("wireless").value_or(false);
  link.ipv4 = table.optional_boolean("ipv4").value_or(true);
  link.capacity_mbps = table.optional_number("capacity-mbps", 0.001, 1e6);
  link.buffer = table.optional_duration("buffer").value_or(link.buffer);
  return link;
}

MeshSpec read_mesh(const Scenario& scenario, const TomlTable& table) {
  const References refer{scenario, table};
  const MeshSpec mesh{.nodes = static_cast<std::size_t>(table.integer("nodes", 4, max_nodes)),
                      .degree = static_cast<std::size_t>(table.integer("degree", 2, 6)),
                      .min_delay = table.duration("min-delay"),
                      .max_delay = table.duration("max-delay"),
                      .churn_events = static_cast<std::size_t>(
                          table.optional_integer("churn-events", 0, 1'000'000).value_or(0)),
                      .churn_from = refer.time("churn-from", {}),
                      .churn_until = refer.time("churn-until", scenario.end)};
  if (mesh.degree % 2 != 0 || 2 * mesh.degree > mesh.nodes) {
    throw table.error("degree", "this must be even, and at most half the number of nodes");
  }
  if (mesh.max_delay < mesh.min_delay) throw table.error("max-delay", "this is below min-delay");
  if (mesh.churn_until < mesh.churn_from) throw table.error("churn-until", "this is before churn-from");
  return mesh;
}

Event read_event(const Scenario& scenario, const TomlTable& table) {
  const References refer{scenario, table};
  if (table.has("link") == table.has("node")) throw table.error("an event has either a link or a node");
  if (table.has("link")) {
    const LinkChange change = read_conditions(table, refer.link("link"));
    if (!change.delay && !change.jitter && !change.loss && !change.up) {
      throw table.error("this changes nothing: give delay, jitter, loss or up");
    }
    return {refer.time("at"), change};
  }
  if (table.has("keys")) return {refer.time("at"), KeyChange{refer.node("node"), read_keys(scenario, table)}};
  NodeChange change{refer.node("node")};
  const std::string action = table.one_of("action", {"stop", "start", "reboot"});
  if (action == "stop") change.action = NodeChange::Action::stop;
  if (action == "start") change.action = NodeChange::Action::start;
  if (action != "stop") change.clock = table.optional_duration("clock");
  return {refer.time("at"), change};
}

RttSettings read_rtt(const TomlTable& table, RttSettings rtt) {
  rtt.timestamps = table.optional_boolean("timestamps").value_or(rtt.timestamps);
  for (const auto& [key, value] : {std::pair{"rtt-min", &rtt.min}, {"rtt-max", &rtt.max}}) {
    if (!table.has(key)) continue;
    *value = table.duration(key);
    if (**value % 1ms != 0ms || **value > 30min)
      throw table.error(key, "expected whole milliseconds, up to 30min");
  }
  if (table.has("max-rtt-penalty"))
    rtt.penalty = static_cast<int>(table.integer("max-rtt-penalty", 0, 0xfffe));
  if (const auto curve = rtt.applied_to({}); curve.min >= curve.max) {
    throw table.error("rtt-min must be below rtt-max");
  }
  return rtt;
}

// The same tables set the scenario's defaults and each run's departures from them.
RunSpec read_settings(const TomlTable& table, RunSpec run) {
  if (const auto rtt = table.optional_table("rtt")) run.rtt = read_rtt(*rtt, run.rtt);
  const auto reference = table.optional_table("reference");
  if (!reference) return run;
  for (const char* key : {"timestamps", "rtt-min", "rtt-max", "max-rtt-penalty"}) {
    if (reference->has(key)) throw reference->error(key, "this goes under [rtt], for every target");
  }
  for (const char* key : {"router-id", "transport"}) {
    if (reference->has(key)) throw reference->error(key, "a lab sets this itself");
  }
  run.reference = {daemon::read_router_settings(*reference, run.reference.router),
                   daemon::read_interface_settings(*reference, run.reference.interface)};
  return run;
}

void read_runs(Scenario& scenario, const TomlTable& file) {
  const RunSpec defaults = read_settings(file, {});
  for (const TomlTable& table : file.tables("run")) {
    if (scenario.every_pair) throw table.error("with every-pair = true, the runs are the pairs");
    RunSpec run = read_settings(table, defaults);
    run.name = read_name(table, scenario.runs, "-_");
    run.reference_only = table.has("reference");
    scenario.runs.push_back(run);
  }
  if (scenario.runs.empty()) scenario.runs.push_back(defaults);
}

void read_topology(Scenario& scenario, const TomlTable& file, std::uint64_t seed) {
  if (const auto mesh = file.optional_table("mesh")) add_mesh(scenario, read_mesh(scenario, *mesh), seed);
  const std::size_t generated = scenario.nodes.size();
  const auto nodes = file.tables("node");
  for (const TomlTable& table : nodes) scenario.nodes.push_back(read_node(scenario, table));
  for (const TomlTable& table : file.tables("link")) scenario.links.push_back(read_link(scenario, table));
  if (scenario.nodes.empty()) throw file.error("a scenario needs [[node]] and [[link]] tables, or a [mesh]");
  for (std::size_t node = generated; node < scenario.nodes.size(); ++node) {
    const auto touches = [&](const LinkSpec& link) { return link.one == node || link.other == node; };
    if (std::ranges::none_of(scenario.links, touches))
      throw nodes[node - generated].error("no link reaches it");
  }
}

}  // namespace

Scenario read_scenario(const TomlTable& file, std::string name, std::uint64_t seed) {
  file.require_schema(1);
  Scenario scenario{.title = file.optional_string("title").value_or(name),
                    .description = file.optional_string("description").value_or(""),
                    .end = Instant(file.duration("duration")),
                    .ipv4 = file.optional_boolean("ipv4").value_or(false),
                    .every_pair = file.optional_boolean("every-pair").value_or(false),
                    .observe = file.optional_boolean("observe").value_or(true)};
  scenario.name = std::move(name);
  if (scenario.end < Instant(1s) || scenario.end > Instant(30 * 24h)) {
    throw file.error("duration", "expected from 1s to 720h");
  }
  read_extensions(scenario, file);
  read_topology(scenario, file, seed);
  for (const TomlTable& table : file.tables("event")) {
    const Event event = read_event(scenario, table);
    scenario.events.insert(std::ranges::upper_bound(scenario.events, event.time, {}, &Event::time), event);
  }
  for (const TomlTable& table : file.tables("flow")) {
    scenario.flows.push_back({References{scenario, table}.route(), table.number("rate-mbps", 0, 1e6)});
  }
  read_runs(scenario, file);
  for (const TomlTable& table : file.tables("expect")) {
    scenario.expectations.push_back(read_expectation(scenario, table));
  }
  file.refuse_unknown_keys();
  return scenario;
}

std::string scenario_text(const std::string& argument) {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : built_in_scenarios()) {
    names.push_back(std::filesystem::path(file.name).stem());
    if (names.back() == argument) return std::string(file.text);
  }
  if (argument.find_first_of("./") == std::string::npos && !std::filesystem::is_regular_file(argument)) {
    throw Error("\"{}\" is neither a file nor a built-in scenario: {}", argument,
                fmt::format("{}", fmt::join(names, ", ")));
  }
  return read_file(argument, TomlTable::max_file_bytes);
}

Scenario find_scenario(const std::string& argument, std::uint64_t seed) {
  return read_scenario(TomlTable::parse(scenario_text(argument), argument),
                       std::filesystem::path(argument).stem(), seed);
}

}  // namespace babelspec::lab
