#include "conformance/html/page.hpp"

#include <cmath>

#include "conformance/html/plot.hpp"
#include "conformance/lab/output.hpp"
#include "conformance/lab/routes.hpp"
#include "conformance/lab/topology_figure.hpp"
#include "support/format.hpp"

namespace babelspec::lab {
namespace {

using html::escape;

constexpr std::size_t max_plotted_routes = 6;
constexpr std::size_t max_listed_events = 200;

constexpr std::string_view lab_style = R"(
.topology path { stroke: var(--faint); stroke-width: 1.5; }
.topology circle { fill: var(--panel); stroke: var(--link); stroke-width: 2; }
.topology text { text-anchor: middle; dominant-baseline: central; }
.topology text:not(.name) { stroke: var(--paper); stroke-width: 8; paint-order: stroke; }
.topology .name { fill: var(--ink); font-weight: 600; }
.bands rect { fill: currentColor; }
.bands rect.lost { opacity: .3; }
.bands .axis { text-anchor: middle; }
.events { max-height: 24rem; overflow-y: auto; margin: 1rem 0; }
.seen { white-space: pre-wrap; }
td:first-child { width: 1%; }
)";

std::string badge(std::string_view word) {
  return fmt::format(R"(<span class="badge {0}">{0}</span>)", word);
}

std::string route_label(const Scenario& scenario, const RouteKey& route) {
  return fmt::format("{} to {}{}", scenario.nodes[route.node].name, scenario.nodes[route.to].name,
                     route.family == Family::ipv4 ? ", IPv4" : "");
}

template <typename Value, typename Convert>
html::Trace trace_of(std::string name, const Series<Value>& series, html::Shape shape, Instant end,
                     Convert convert) {
  html::Trace trace{std::move(name), {}, shape};
  for (const auto& [time, value] : series) trace.points.push_back({seconds(time), convert(value)});
  if (shape == html::Shape::steps && !series.empty())
    trace.points.push_back({seconds(end), trace.points.back().y});
  return trace;
}

std::vector<RouteKey> plotted_routes(const Scenario& scenario) {
  std::vector<RouteKey> routes = scenario.watched_routes();
  routes.resize(std::min(routes.size(), max_plotted_routes));
  return routes;
}

std::string rtt_figure(const Scenario& scenario, const RunResult& run) {
  html::Plot plot{"RTT, from the timestamps on the wire", "time (s)", "ms"};
  for (const auto& [link, history] : run.links) {
    if (history.measured_rtt.empty()) continue;
    plot.traces.push_back(trace_of(scenario.link_name(link), history.measured_rtt, html::Shape::dots,
                                   run.reached, milliseconds));
  }
  if (!plot.traces.empty()) return html::figure(plot);
  plot.title = "RTT as injected; no timestamps were seen";
  for (const auto& [link, history] : run.links) {
    plot.traces.push_back(trace_of(scenario.link_name(link), history.injected_rtt, html::Shape::steps,
                                   run.reached, milliseconds));
  }
  return html::figure(plot);
}

std::string metric_figure(const Scenario& scenario, const RunResult& run) {
  html::Plot plot{"Metric, as advertised", "time (s)", "metric"};
  for (const RouteKey& route : plotted_routes(scenario)) {
    const Series<Metric>& metrics = run.routes.at(route).metrics;
    if (metrics.size() < 2) continue;
    plot.traces.push_back(
        trace_of(route_label(scenario, route), metrics, html::Shape::steps, run.reached,
                 [](Metric metric) { return metric.finite() ? metric.value : std::nan(""); }));
  }
  return plot.traces.empty() ? "" : html::figure(plot);
}

// A band for each route, coloured by its next hop.
std::string next_hop_figure(const Scenario& scenario, const RunResult& run) {
  constexpr double left = 130;
  constexpr double width = 1040;
  constexpr int row_height = 26;
  const auto x = [&](Instant time) { return left + width * seconds(time) / seconds(scenario.end); };
  std::vector<std::size_t> coloured;
  const auto colour = [&](std::size_t node) {
    if (std::ranges::count(coloured, node) == 0) coloured.push_back(node);
    return (std::ranges::find(coloured, node) - coloured.begin()) % 6;
  };

  std::string svg;
  int y = 4;
  for (const RouteKey& route : plotted_routes(scenario)) {
    svg += fmt::format(R"(<text x="0" y="{}">{}</text>)", y + 15, escape(route_label(scenario, route)));
    const Series<Path>& paths = run.routes.at(route).paths;
    for (std::size_t i = 0; i < paths.size(); ++i) {
      const auto& [time, path] = paths[i];
      const double end = x(i + 1 < paths.size() ? paths[i + 1].time : run.reached);
      // Of the many changes that may share a pixel, the last is drawn.
      if (!path.next_hop() || std::floor(end) == std::floor(x(time))) continue;
      svg += fmt::format(
          R"(<rect class="c{}{}" x="{:.0f}" y="{}" width="{:.0f}" height="20"><title>From {:.1f} s it {}</title></rect>)",
          colour(*path.next_hop()), path.delivered ? "" : " lost", std::floor(x(time)), y,
          std::floor(end) - std::floor(x(time)), seconds(time), escape(describe(scenario, path)));
    }
    y += row_height;
  }
  for (int tick = 0; tick <= 6; ++tick) {
    const Instant time(scenario.end.time_since_epoch() * tick / 6);
    svg += fmt::format(R"(<text class="axis" x="{:.0f}" y="{}">{:.0f} s</text>)", x(time), y + 12,
                       seconds(time));
  }
  std::string legend;
  for (const std::size_t node : coloured) {
    legend +=
        fmt::format(R"(<li><i class="c{}"></i>by {}</li>)", colour(node), escape(scenario.nodes[node].name));
  }
  return fmt::format(R"(<figure class="plot bands"><figcaption>Next hop</figcaption>
<svg viewBox="0 0 1200 {}" role="img" aria-label="Next hop over time">{}</svg>
<ul class="legend">{}<li class="faint">pale: packets are lost on the way</li></ul></figure>
)",
                     y + 18, svg, legend);
}

std::string run_section(const Scenario& scenario, const RunResult& run) {
  std::string rows;
  const auto row = [&](std::string_view word, const std::string& first, const std::string& second = {}) {
    rows += fmt::format("<tr><td>{}</td><td>{}</td><td class=\"seen\">{}</td></tr>\n", badge(word),
                        escape(first), escape(second));
  };
  if (!run.skipped.empty()) row("skip", run.skipped);
  if (!run.error.empty()) row("error", run.error);
  for (const Check& check : run.checks) row(to_string(check.verdict), check.expected, check.seen);
  for (const Finding& finding : run.findings) row("warn", describe(scenario, finding), finding.seen);
  for (const std::string& note : run.notes) row("note", note);

  std::string section = fmt::format(
      "<h2 id=\"{0}\">Run {0} {1}</h2>\n<p class=\"faint\">{2}. {3} packets{4}.</p>\n"
      "<div class=\"scroll\"><table>{5}</table></div>\n",
      escape(run.name), badge(to_string(run.verdict())), escape(cast_of(scenario, run)), run.packets,
      run.capture.empty() ? "" : fmt::format(R"(, in <a href="./{0}">{0}</a>)", escape(run.capture_name())),
      rows);
  if (run.reached == Instant()) return section;
  return fmt::format("{}<div class=\"plots\">{}{}</div>\n{}", section, rtt_figure(scenario, run),
                     metric_figure(scenario, run), next_hop_figure(scenario, run));
}

std::string event_table(const Scenario& scenario) {
  std::multimap<Instant, std::string> events;
  for (const NodeSpec& node : scenario.nodes) {
    if (node.start != Instant()) events.emplace(node.start, node.name + " starts");
  }
  for (const Event& event :
       std::span(scenario.events).first(std::min(scenario.events.size(), max_listed_events))) {
    events.emplace(event.time, describe(scenario, event));
  }
  if (scenario.events.size() > max_listed_events) {
    events.emplace(scenario.events[max_listed_events].time, "and more, which lab.json lists");
  }
  if (events.empty()) return {};
  std::string rows;
  for (const auto& [time, text] : events) {
    rows +=
        fmt::format("<tr><td class=\"number\">{:.1f} s</td><td>{}</td></tr>\n", seconds(time), escape(text));
  }
  return fmt::format(
      R"(<div class="events"><table><thead><tr><th class="number">Time</th><th>Event</th></tr></thead>{}</table></div>)",
      rows);
}

std::string matrix_table(const LabResult& lab) {
  std::string head;
  std::string rows;
  for (std::size_t row = 0; row < lab.targets.size(); ++row) {
    head += fmt::format("<th>{}</th>", escape(lab.targets[row]));
    rows += fmt::format("<tr><th>{}</th>", escape(lab.targets[row]));
    for (std::size_t column = 0; column < lab.targets.size(); ++column) {
      const RunResult& run = run_of_pair(lab, row, column);
      rows += fmt::format(R"(<td><a class="{}" href="#{}">{}</a></td>)", run.verdict(), escape(run.name),
                          matrix_cell(run));
    }
    rows += "</tr>\n";
  }
  return fmt::format(R"(<div class="scroll"><table><thead><tr><th></th>{}</tr></thead>{}</table></div>)",
                     head, rows);
}

}  // namespace

std::string html_report(const LabResult& lab) {
  const Scenario& scenario = lab.scenario;
  std::string body = fmt::format(
      "<h1>{} {}</h1>\n<p class=\"faint\">Lab {}, {}. Nodes: {}; links: {}. <a "
      "href=\"lab.json\">lab.json</a></p>\n"
      "<p>{}</p>\n{}<div class=\"plots\">{}{}</div>\n",
      escape(scenario.title), badge(to_string(lab.verdict())), escape(scenario.name), conditions(lab),
      scenario.nodes.size(), scenario.links.size(), escape(scenario.description),
      scenario.every_pair ? matrix_table(lab) : "", topology_figure(scenario), event_table(scenario));
  for (const RunResult& run : lab.runs) body += run_section(scenario, run);
  return html::page(scenario.title, body, lab_style);
}

}  // namespace babelspec::lab
