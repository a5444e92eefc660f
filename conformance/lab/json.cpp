#include <nlohmann/json.hpp>

#include "conformance/lab/output.hpp"

namespace babelspec::lab {
namespace {

using Json = nlohmann::ordered_json;

template <typename Entries, typename Convert>
Json json_list(const Entries& entries, Convert convert) {
  Json list = Json::array();
  for (const auto& entry : entries) list.push_back(convert(entry));
  return list;
}

// Pairs of a time in seconds and a value.
template <typename Value, typename Convert>
Json json_series(const Series<Value>& series, Convert convert) {
  return json_list(series, [&](const Sample<Value>& sample) {
    return Json::array({seconds(sample.time), convert(sample.value)});
  });
}

Json json_route(const Scenario& scenario, const RouteKey& route) {
  return {{"node", scenario.nodes[route.node].name},
          {"to", scenario.nodes[route.to].name},
          {"prefix", to_string(prefix_of(route.to, route.family))}};
}

Json json_check(const Scenario& scenario, const Check& check) {
  return {{"kind", check.kind},
          {"verdict", to_string(check.verdict)},
          {"expected", check.expected},
          {"seen", check.seen},
          {"route", check.route ? json_route(scenario, *check.route) : Json()},
          {"time", check.time ? Json(seconds(*check.time)) : Json()},
          {"measurements", check.measurements}};
}

Json json_history(const Scenario& scenario, const RouteKey& route, const RouteHistory& history) {
  const auto name = [&](std::size_t node) { return scenario.nodes[node].name; };
  Json json = json_route(scenario, route);
  json["paths"] = json_series(history.paths, [&](const Path& path) {
    return Json{{"nodes", json_list(path.nodes, name)}, {"delivered", path.delivered}};
  });
  json["metrics"] = json_series(history.metrics, [](Metric metric) { return metric.value; });
  return json;
}

Json json_run(const Scenario& scenario, const RunResult& run) {
  Json nodes = Json::array();
  for (std::size_t node = 0; node < run.participants.size(); ++node) {
    nodes.push_back({{"name", scenario.nodes[node].name},
                     {"target", run.participants[node].target},
                     {"version", run.participants[node].version}});
  }
  const auto finding = [&](const Finding& found) {
    return Json{{"node", scenario.nodes[found.node].name},
                {"rule", monitor::info(found.rule).id},
                {"count", found.count},
                {"time", seconds(found.time)},
                {"frame", found.frame != 0 ? Json(found.frame) : Json()},
                {"seen", found.seen}};
  };
  const auto link = [&](const auto& entry) {
    const auto microseconds = [](Duration rtt) { return rtt.count(); };
    return Json{{"name", scenario.link_name(entry.first)},
                {"injected_rtt_us", json_series(entry.second.injected_rtt, microseconds)},
                {"measured_rtt_us", json_series(entry.second.measured_rtt, microseconds)}};
  };
  return {{"name", run.name},
          {"verdict", to_string(run.verdict())},
          {"message", run.error + run.skipped},
          {"capture", run.capture.empty() ? Json() : Json(run.capture_name())},
          {"protocol_seconds", seconds(run.reached)},
          {"wall_seconds", run.wall_seconds},
          {"packets", run.packets},
          {"route_changes", run.route_changes},
          {"nodes", nodes},
          {"checks", json_list(run.checks, [&](const Check& check) { return json_check(scenario, check); })},
          {"findings", json_list(run.findings, finding)},
          {"notes", run.notes},
          {"routes",
           json_list(run.routes,
                     [&](const auto& entry) { return json_history(scenario, entry.first, entry.second); })},
          {"links", json_list(run.links, link)}};
}

}  // namespace

std::string json_report(const LabResult& lab) {
  const Scenario& scenario = lab.scenario;
  const auto link = [&](const LinkSpec& spec) {
    return Json{{"between", Json::array({scenario.nodes[spec.one].name, scenario.nodes[spec.other].name})},
                {"delay_us", spec.delay.count()},
                {"jitter_us", spec.jitter.count()},
                {"loss", spec.loss}};
  };
  const auto event = [&](const Event& each) {
    return Json{{"time", seconds(each.time)}, {"text", describe(scenario, each)}};
  };
  const Json json{
      {"schema", 1},
      {"scenario", scenario.name},
      {"title", scenario.title},
      {"verdict", to_string(lab.verdict())},
      {"clock", to_string(lab.clock)},
      {"seed", lab.seed},
      {"targets", lab.targets},
      {"links", json_list(scenario.links, link)},
      {"events", json_list(scenario.events, event)},
      {"runs", json_list(lab.runs, [&](const RunResult& run) { return json_run(scenario, run); })}};
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace babelspec::lab
