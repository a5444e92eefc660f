#include "conformance/replay/output/stand_in_text.hpp"

#include <algorithm>

#include "conformance/replay/output/summary.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using std::to_string;

std::string verdict_on(const Comparison& comparison) {
  if (comparison.last == Agreement::originated) return "its own";
  if (comparison.last == Agreement::not_compared) return to_string(comparison.announced) + ", not compared";
  return to_string(comparison.announced) + (comparison.differs() ? ", differs" : ", agrees") +
         (comparison.via ? fmt::format(", via {}", *comparison.via) : "");
}

Table stand_in_routes(const Analysis& analysis, const StandIn& stand_in, std::size_t max_rows) {
  Table table{"The reference's routes at the end",
              {{"prefix"},
               {"next hop"},
               {"link"},
               {"router-id"},
               {"seqno", true},
               {"heard", true},
               {"metric", true},
               {"state"},
               {"real router announced"}}};
  std::vector<TableEntry> entries = stand_in.reference().table();
  std::ranges::sort(entries, {}, [](const TableEntry& entry) {
    return std::tuple(entry.destination, !entry.route.selected, entry.route.metric);
  });
  entries.resize(rows_that_fit(table, entries.size(), max_rows));
  const Destination* previous = nullptr;
  for (const auto& [destination, route] : entries) {
    const auto comparison = stand_in.comparisons().find(destination);
    const bool first = previous == nullptr || *previous != destination;
    previous = &destination;
    const std::string real =
        comparison == stand_in.comparisons().end() ? "-" : verdict_on(comparison->second);
    if (!route.gateway) {
      table.rows.push_back(
          {to_string(destination), "-", "-", "-", "-", "-", to_string(route.metric), "local", real});
      continue;
    }
    const char* state = route.selected           ? "selected"
                        : !route.metric.finite() ? "unreachable"
                        : route.feasible         ? "feasible"
                                                 : "unfeasible";
    table.rows.push_back({to_string(destination), to_string(route.gateway->address),
                          analysis.link_name(route.gateway->interface), to_string(route.router_id),
                          to_string(route.seqno), to_string(route.advertised_metric), to_string(route.metric),
                          state, first ? real : ""});
  }
  return table;
}

Table stand_in_differences(const StandIn& stand_in, std::size_t max_rows) {
  Table table{"Where the real router differed",
              {{"prefix"}, {"Updates", true}, {"frames"}, {"outcome"}, {"last difference"}}};
  std::vector<std::pair<Destination, const Comparison*>> differing;
  std::uint64_t compared = 0;
  for (const auto& [prefix, comparison] : stand_in.comparisons()) {
    compared += comparison.compared;
    if (comparison.differences != 0) differing.emplace_back(prefix, &comparison);
  }
  std::ranges::sort(differing, {},
                    [](const auto& entry) { return std::pair(!entry.second->differs(), entry.first); });
  differing.resize(rows_that_fit(table, differing.size(), max_rows));
  for (const auto& [prefix, comparison] : differing) {
    table.rows.push_back({to_string(prefix),
                          fmt::format("{} of {}", comparison->differences, comparison->compared),
                          comparison->differences == 1
                              ? to_string(comparison->last_frame)
                              : fmt::format("{} to {}", comparison->first_frame, comparison->last_frame),
                          comparison->differs() ? "lasts" : "ended", comparison->last_difference});
  }
  if (compared == 0) {
    table.remark = "Nothing to compare: it announced no route that the capture shows it learning.";
  } else if (differing.empty()) {
    table.remark = fmt::format("Nowhere, in {}.", counted(compared, "Update"));
  }
  return table;
}

std::string reason_for(Omission omission) {
  switch (omission) {
    case Omission::not_announced: break;
    case Omission::unauthenticated:
      return "the packets that offered it failed the real router's authentication";
    case Omission::only_retracted: return "the real router only retracted it";
    case Omission::not_offered: return "the capture does not show the real router learning it";
    case Omission::unsettled: return "the cost of the link that it came by had not settled";
    case Omission::never_routed: return "the reference never had a route to it";
  }
  return "the real router did not announce it: split horizon, a filter, or an extension that it lacks";
}

Table omitted_routes(const StandIn& stand_in, std::size_t max_rows) {
  Table table{"Routes that were not compared", {{"prefix"}, {"because"}}};
  const std::size_t rows = rows_that_fit(table, stand_in.omissions().size(), max_rows);
  for (const auto& [destination, omission] : stand_in.omissions()) {
    if (table.rows.size() == rows) break;
    table.rows.push_back({to_string(destination), reason_for(omission)});
  }
  return table;
}

Table assumptions(const Analysis& analysis, const StandIn& stand_in) {
  Table table{
      "What the reference was told of the real router",
      {{"link"}, {"in place of"}, {"nominal cost"}, {"RTT penalty"}, {"which is"}, {"first RTT sample"}}};
  for (const auto& [link, address] : stand_in.interfaces()) {
    const CostModel& model = stand_in.models().at(link);
    table.rows.push_back(
        {analysis.link_name(link), to_string(address),
         model.nominal_cost
             ? fmt::format("{}{}, by its IHUs", *model.nominal_cost, model.etx ? " with ETX" : "")
             : "96, assumed",
         model.curve.max_rtt_penalty.value == 0 ? "none" : curve_text(model.curve),
         std::string(to_string(model.basis)), model.doubles_first_sample ? "doubled" : "as measured"});
  }
  table.remark =
      "A penalty is inferred from the router's own metrics or confirmed by them, and otherwise assumed.\n";
  table.remark += stand_in.own_ids().empty()
                      ? "The capture does not show its router-id, so no route counts as its own."
                      : fmt::format("Its own routes are those with the router-id {}.",
                                    fmt::join(stand_in.own_ids(), " or "));
  if (stand_in.unauthenticated() != 0)
    table.remark += fmt::format("\nIt was not given {} that failed the real router's authentication.",
                                counted(stand_in.unauthenticated(), "packet"));
  return table;
}

}  // namespace

std::vector<Table> stand_in_verdict(const Analysis& analysis, const StandIn& stand_in, std::size_t max_rows) {
  std::vector<Table> tables{stand_in_differences(stand_in, max_rows)};
  if (!stand_in.omissions().empty()) tables.push_back(omitted_routes(stand_in, max_rows));
  tables.push_back(assumptions(analysis, stand_in));
  return tables;
}

std::vector<Table> stand_in_tables(const Analysis& analysis, const StandIn& stand_in, std::size_t max_rows) {
  Table neighbours{"The reference's neighbours at the end",
                   {{"link"},
                    {"in place of"},
                    {"neighbour"},
                    {"rxcost", true},
                    {"txcost", true},
                    {"RTT in ms", true},
                    {"cost", true}}};
  for (const babel::NeighbourStatus& neighbour : stand_in.reference().neighbours()) {
    neighbours.rows.push_back(
        {analysis.link_name(neighbour.interface),
         to_string(*address_on(stand_in.interfaces(), neighbour.interface)), to_string(neighbour.address),
         to_string(neighbour.rxcost), to_string(neighbour.txcost),
         neighbour.smoothed_rtt ? in_ms(*neighbour.smoothed_rtt) : "-", to_string(neighbour.cost)});
  }
  if (neighbours.rows.empty()) neighbours.remark = "None.";
  return {neighbours, stand_in_routes(analysis, stand_in, max_rows)};
}

}  // namespace babelspec::replay
