#include "conformance/lab/references.hpp"

namespace babelspec::lab {
namespace {

TomlTable::Words run_names(const Scenario& scenario) {
  TomlTable::Words names;
  for (const RunSpec& run : scenario.runs) names.push_back(run.name);
  return names;
}

template <typename Claim>
Claim with_ordered_bounds(const TomlTable& table, Claim claim) {
  if (table.has("max") && claim.max < claim.min) throw table.error("max", "this is below min");
  return claim;
}

ExpectRoute read_route_claim(const References& refer, Duration window) {
  const TomlTable& table = refer.table;
  ExpectRoute claim{refer.route()};
  claim.reachable = table.optional_boolean("reachable").value_or(true);
  claim.within = table.optional_duration("within").value_or(0s);
  if (claim.within > window) throw table.error("within", "this runs past until, or the end of the scenario");
  if (!table.has("via")) return claim;
  claim.via = refer.node("via");
  if (!claim.reachable) throw table.error("via", "a route that is not reachable goes by no node");
  if (!refer.link_between(claim.route.node, *claim.via))
    throw table.error("via", "this node is not a neighbour");
  return claim;
}

}  // namespace

Expectation read_expectation(const Scenario& scenario, const TomlTable& table) {
  const References refer{scenario, table};
  const std::string kind =
      table.one_of("kind", {"route", "metric", "switches", "rtt", "reachability", "shortest-paths"});
  Expectation expectation;
  if (kind == "reachability" || kind == "shortest-paths") {
    expectation.from = expectation.until = refer.time("at", scenario.end);
  } else {
    expectation.from = kind == "route" || kind == "metric" ? refer.time("from") : refer.time("from", {});
    expectation.until = refer.time("until", scenario.end);
    if (expectation.until < expectation.from) throw table.error("until", "this is before from");
  }

  if (kind == "route") {
    expectation.claim = read_route_claim(refer, expectation.until - expectation.from);
  } else if (kind == "metric") {
    const auto bound = [&](std::string_view key) {
      return Metric::saturating(table.integer(key, 0, 0xfffe));
    };
    expectation.claim = with_ordered_bounds(table, ExpectMetric{refer.route(), bound("min"), bound("max")});
  } else if (kind == "switches") {
    const auto count = [&](std::string_view key) { return table.optional_integer(key, 0, 1'000'000); };
    if (!table.has("min") && !table.has("max") && !table.has("fewer-than")) {
      throw table.error("this cannot fail: give min, max or fewer-than");
    }
    expectation.claim = with_ordered_bounds(
        table, ExpectSwitches{refer.route(), static_cast<std::size_t>(count("min").value_or(0)), count("max"),
                              table.optional_one_of("fewer-than", run_names(scenario))});
  } else if (kind == "rtt") {
    expectation.claim = with_ordered_bounds(
        table, ExpectRtt{refer.link("link"), table.duration("min"), table.duration("max")});
  } else if (kind == "shortest-paths") {
    expectation.claim = ExpectConvergence{true, table.optional_number("tolerance", 0, 0xffff).value_or(1)};
  } else {
    expectation.claim = ExpectConvergence{};
  }
  if (!scenario.observe && (kind == "metric" || kind == "rtt")) {
    throw table.error("kind", "this is read from packets, which observe = false leaves unread");
  }

  if (table.has("runs")) expectation.runs = table.some_of("runs", run_names(scenario));
  for (const std::string& name : table.optional_strings("needs-rtt").value_or(std::vector<std::string>{})) {
    expectation.needs_rtt.push_back(refer.node_named("needs-rtt", name));
  }
  return expectation;
}

}  // namespace babelspec::lab
