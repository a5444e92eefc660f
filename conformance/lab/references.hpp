#pragma once

// Keys of a scenario file that refer to what it has already declared.

#include "conformance/lab/scenario.hpp"
#include "support/toml_file.hpp"

namespace babelspec::lab {

struct References {
  const Scenario& scenario;
  const TomlTable& table;

  std::size_t node_named(std::string_view key, const std::string& name) const {
    const auto found = std::ranges::find(scenario.nodes, name, &NodeSpec::name);
    if (found == scenario.nodes.end()) throw table.error(key, fmt::format("no node is named \"{}\"", name));
    return found - scenario.nodes.begin();
  }

  std::size_t node(std::string_view key) const { return node_named(key, table.string(key)); }

  std::pair<std::size_t, std::size_t> ends(std::string_view key) const {
    const auto names = table.strings(key);
    if (names.size() != 2 || names[0] == names[1]) {
      throw table.error(key, R"(expected two different nodes, as in ["a", "b"])");
    }
    return {node_named(key, names[0]), node_named(key, names[1])};
  }

  std::optional<std::size_t> link_between(std::size_t one, std::size_t other) const {
    const auto found = std::ranges::find_if(scenario.links, [&](const LinkSpec& link) {
      return std::minmax(link.one, link.other) == std::minmax(one, other);
    });
    if (found == scenario.links.end()) return std::nullopt;
    return found - scenario.links.begin();
  }

  std::size_t link(std::string_view key) const {
    const auto [one, other] = ends(key);
    if (const auto found = link_between(one, other)) return *found;
    throw table.error(key, "no link joins these nodes");
  }

  RouteKey route() const {
    RouteKey key{node("node"), node("to")};
    if (key.node == key.to) throw table.error("to", "a node has no route to itself");
    if (table.optional_one_of("family", {"ipv6", "ipv4"}) == "ipv4") key.family = Family::ipv4;
    if (key.family == Family::ipv4 && !scenario.ipv4) throw table.error("family", "this needs ipv4 = true");
    return key;
  }

  Instant time(std::string_view key) const {
    const Instant value(table.duration(key));
    if (value > scenario.end) throw table.error(key, "this is after the end of the scenario's duration");
    return value;
  }

  Instant time(std::string_view key, Instant otherwise) const {
    return table.has(key) ? time(key) : otherwise;
  }
};

Expectation read_expectation(const Scenario& scenario, const TomlTable& table);

}  // namespace babelspec::lab
