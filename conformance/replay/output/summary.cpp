#include "conformance/replay/output/summary.hpp"

#include <algorithm>
#include <ctime>
#include <ranges>

#include "conformance/capture/describe.hpp"
#include "support/format.hpp"

namespace babelspec::replay {
namespace {

using std::to_string;

std::string in_ms(babel::Duration duration) {
  return fmt::format("{:.3f}", std::chrono::duration<double, std::milli>(duration).count());
}

std::string utc(babel::Instant time) {
  const std::time_t seconds = std::chrono::floor<std::chrono::seconds>(time.time_since_epoch()).count();
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%F %T UTC", ::gmtime_r(&seconds, &parts));
  return text.data();
}

std::string verdict_on(const Comparison& comparison) {
  if (comparison.last == Agreement::originated) return "its own";
  if (comparison.last == Agreement::not_compared) return to_string(comparison.announced) + ", not compared";
  return to_string(comparison.announced) + (comparison.differs() ? ", differs" : ", agrees");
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
  auto routes = stand_in.router().routes();
  std::ranges::sort(routes, {}, [](const babel::RouteStatus& route) {
    return std::tuple(route.prefix, !route.selected, route.metric);
  });
  routes.resize(rows_that_fit(table, routes.size(), max_rows));
  const babel::Prefix* previous = nullptr;
  for (const babel::RouteStatus& route : routes) {
    const auto comparison = stand_in.comparisons().find(route.prefix);
    const bool first = previous == nullptr || *previous != route.prefix;
    previous = &route.prefix;
    const std::string real =
        comparison == stand_in.comparisons().end() ? "-" : verdict_on(comparison->second);
    if (!route.gateway) {
      table.rows.push_back(
          {to_string(route.prefix), "-", "-", "-", "-", "-", to_string(route.metric), "local", real});
      continue;
    }
    const char* state = route.selected           ? "selected"
                        : !route.metric.finite() ? "unreachable"
                        : route.feasible         ? "feasible"
                                                 : "unfeasible";
    table.rows.push_back({to_string(route.prefix), to_string(route.gateway->address),
                          analysis.link_name(route.gateway->interface), to_string(route.router_id),
                          to_string(route.seqno), to_string(route.advertised_metric), to_string(route.metric),
                          state, first ? real : ""});
  }
  return table;
}

Table stand_in_differences(const StandIn& stand_in, std::size_t max_rows) {
  Table table{"Where the real router differed",
              {{"prefix"}, {"Updates", true}, {"frames"}, {"outcome"}, {"last difference"}}};
  std::vector<std::pair<babel::Prefix, const Comparison*>> differing;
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

}  // namespace

std::size_t rows_that_fit(Table& table, std::size_t count, std::size_t max_rows) {
  if (count == 0) table.remark = "None.";
  if (count > max_rows) table.remark = fmt::format("And {} more; --json lists them all.", count - max_rows);
  return std::min(count, max_rows);
}

std::string headline(const Analysis& analysis) {
  const Sieve& traffic = analysis.traffic();
  std::string counts = fmt::format("{} among {}", counted(traffic.packets(), "Babel packet"),
                                   counted(traffic.frames(), "frame"));
  if (traffic.packets() == 0) return counts;
  return fmt::format("{}, over {} from {}", counts, capture::in_seconds(analysis.duration()),
                     utc(traffic.start()));
}

std::string tlv_line(const Analysis& analysis) {
  std::vector<std::string> parts;
  for (const auto& [type, count] : analysis.tlv_counts()) {
    if (count != 0) parts.push_back(fmt::format("{} {}", count, type));
  }
  return parts.empty() ? "No TLVs" : fmt::format("TLVs: {}", fmt::join(parts, ", "));
}

Table speaker_table(const Analysis& analysis) {
  Table table{"Speakers",
              {{"link"},
               {"address"},
               {"packets", true},
               {"Hellos", true},
               {"IHUs", true},
               {"Updates", true},
               {"Hello interval", true},
               {"extensions"}}};
  for (const auto& [speaker, summary] : analysis.speakers()) {
    table.rows.push_back(
        {analysis.link_name(speaker.link), to_string(speaker.address), to_string(summary.packets),
         to_string(summary.hellos), to_string(summary.ihus), to_string(summary.updates),
         summary.hello_interval ? fmt::format("{:g} s", summary.hello_interval->centiseconds / 100.0) : "-",
         fmt::format("{}", fmt::join(summary.extensions(), " "))});
  }
  return table;
}

Table rtt_table(const Analysis& analysis) {
  Table table{"RTT in ms",
              {{"link"},
               {"between"},
               {"and"},
               {"samples", true},
               {"min", true},
               {"median", true},
               {"max", true},
               {"smoothed", true},
               {"cost", true}}};
  for (const auto& [pair, summary] : analysis.pairs()) {
    table.rows.push_back(
        {analysis.link_name(pair.link), to_string(pair.a), to_string(pair.b), to_string(summary.rtt.count()),
         in_ms(summary.rtt.min()), in_ms(summary.rtt.median()), in_ms(summary.rtt.max()),
         in_ms(summary.smoothed()),
         fmt::format("{} + {} = {}", summary.nominal_cost, summary.penalty, summary.cost())});
  }
  const babel::RttConfig& config = analysis.settings().rtt;
  const bool timestamps =
      std::ranges::any_of(analysis.speakers(), [](const auto& entry) { return entry.second.timestamps; });
  if (!table.rows.empty()) {
    table.remark =
        fmt::format("The cost is the rxcost plus a penalty that rises from 0 at {:g} ms to {} at {:g} ms.",
                    static_cast<double>(config.rtt_min.count()) / 1000, config.max_rtt_penalty,
                    static_cast<double>(config.rtt_max.count()) / 1000);
  } else {
    table.remark = timestamps ? "No sample: one takes a timestamped IHU in each direction, by steady clocks, "
                                "on a link of its own."
                              : "No sample: nobody sends timestamps.";
  }
  return table;
}

std::optional<Table> capture_rtt_table(const Analysis& analysis) {
  Table table{"Round trip from the capture point in ms",
              {{"link"}, {"to"}, {"samples", true}, {"min", true}, {"median", true}, {"max", true}}};
  for (const auto& [speaker, summary] : analysis.speakers()) {
    const Distribution& rtt = summary.capture_rtt;
    if (rtt.count() == 0) continue;
    table.rows.push_back({analysis.link_name(speaker.link), to_string(speaker.address),
                          to_string(rtt.count()), in_ms(rtt.min()), in_ms(rtt.median()), in_ms(rtt.max())});
  }
  return table.rows.empty() ? std::nullopt : std::optional(table);
}

Table route_table(const Analysis& analysis, std::size_t max_rows) {
  Table table{"Routes",
              {{"prefix"},
               {"link"},
               {"speaker"},
               {"router-id"},
               {"seqno", true},
               {"last metric", true},
               {"announced", true},
               {"retracted", true}}};
  auto entries = analysis.routes().sorted();
  entries.resize(rows_that_fit(table, entries.size(), max_rows));
  for (const diagnosis::Routes::Entry* entry : entries) {
    const auto& [key, route] = *entry;
    const bool known = route.announcements != 0;
    table.rows.push_back({destination_of(key), analysis.link_name(key.speaker.link),
                          to_string(key.speaker.address), known ? to_string(route.router_id) : "-",
                          known ? to_string(route.seqno) : "-", to_string(route.metric),
                          to_string(route.announcements), to_string(route.retractions)});
  }
  return table;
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
  for (const babel::NeighbourStatus& neighbour : stand_in.router().neighbours()) {
    neighbours.rows.push_back(
        {analysis.link_name(neighbour.interface),
         to_string(*address_on(stand_in.interfaces(), neighbour.interface)), to_string(neighbour.address),
         to_string(neighbour.rxcost), to_string(neighbour.txcost),
         neighbour.smoothed_rtt ? in_ms(*neighbour.smoothed_rtt) : "-", to_string(neighbour.cost)});
  }
  if (neighbours.rows.empty()) neighbours.remark = "None.";
  return {neighbours, stand_in_routes(analysis, stand_in, max_rows),
          stand_in_differences(stand_in, max_rows)};
}

std::string finding_text(const Breaches& breaches, std::string_view link) {
  const monitor::Finding& first = breaches.first;
  const monitor::RuleInfo& rule = info(first.rule);

  std::string text =
      fmt::format("{} {:<60} {}\n", breaches.is_failure() ? "FAIL" : "WARN", rule.id, citation(first.rule));
  text += fmt::format("  speaker      {} on {}\n", first.speaker.address, link);
  text += fmt::format("  expected     {}\n", rule.title);
  text += fmt::format("  saw          frame {} at {}: {}\n", breaches.frames.front(),
                      capture::in_seconds(breaches.when), first.seen);
  if (breaches.count > 1) {
    text += fmt::format("  {:<12} {} {}{}\n", counted(breaches.count, "time"),
                        breaches.frames.size() == 1 ? "frame" : "frames", fmt::join(breaches.frames, ", "),
                        breaches.more_frames ? " and more" : "");
  }
  return text + fmt::format("  requirement  {}\n", fmt::join(rule.requirements, ", "));
}

std::string summary_text(const Analysis& analysis, const StandIn* stand_in) {
  constexpr std::size_t max_rows = 100;
  std::string text = headline(analysis) + '\n';
  if (analysis.traffic().packets() == 0) return text;
  text += tlv_line(analysis) + '\n';
  std::vector<Table> tables{speaker_table(analysis), rtt_table(analysis)};
  if (const auto table = capture_rtt_table(analysis)) tables.push_back(*table);
  if (stand_in == nullptr) {
    tables.push_back(route_table(analysis, max_rows));
  } else {
    std::ranges::move(stand_in_tables(analysis, *stand_in, max_rows), std::back_inserter(tables));
  }
  for (const Table& table : tables) text += '\n' + as_text(table);

  const std::vector<Breaches> findings = analysis.findings();
  if (findings.empty()) text += fmt::format("\nFindings\n  {}\n", no_findings);
  for (const Breaches& breaches : findings)
    text += '\n' + finding_text(breaches, analysis.link_name(breaches.first.speaker.link));
  return text;
}

}  // namespace babelspec::replay
