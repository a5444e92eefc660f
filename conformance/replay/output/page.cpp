#include "conformance/replay/output/page.hpp"

#include "conformance/html/page.hpp"
#include "conformance/replay/output/link_text.hpp"
#include "conformance/replay/output/signature_text.hpp"
#include "conformance/replay/output/stand_in_text.hpp"
#include "conformance/replay/output/summary.hpp"
#include "support/format.hpp"
#include "support/seconds.hpp"

namespace babelspec::replay {
namespace {

std::string figures(const std::vector<html::Plot>& plots) {
  std::string text;
  for (const html::Plot& plot : plots) text += html::figure(plot);
  return text.empty() ? text : "<div class=\"plots\">\n" + text + "</div>\n";
}

std::string diagnosis_html(const Analysis& analysis) {
  const diagnosis::Report report = analysis.report();
  std::string text = "<h2>Diagnosis</h2>\n";
  if (report.diagnoses.empty())
    text += fmt::format("<p><b>{}</b></p>\n", html::escape(all_clear(analysis, report)));
  const auto add = [&](const diagnosis::Diagnosis& each, std::string_view colour) {
    text += fmt::format(R"(<div class="diagnosis {}"><p>{}</p>{}<p class="faint">{}</p></div>)"
                        "\n",
                        colour, html::escape(each.message),
                        each.check.empty() ? "" : fmt::format("<p>Check {}.</p>", html::escape(each.check)),
                        html::escape(where(analysis, each)));
  };
  for (const diagnosis::Diagnosis& each : report.diagnoses) add(each, "fail");
  for (const diagnosis::Diagnosis& each : report.remarks) add(each, "faint");
  return text;
}

// A bar for each direction, coloured by its state.
std::string states_html(const Analysis& analysis, std::size_t max_rows) {
  const babel::Instant start = analysis.traffic().start();
  const auto share = [&](babel::Instant time) {
    return 100 * std::clamp(seconds(time - start) / std::max(seconds(analysis.duration()), 1e-6), 0.0, 1.0);
  };
  const auto adjacencies = analysis.neighbourhood().adjacencies();
  std::string text;
  for (const diagnosis::Adjacency& adjacency :
       std::span(adjacencies).first(std::min(adjacencies.size(), max_rows))) {
    const auto& spells = adjacency.forth.spells();
    const babel::Instant end = analysis.neighbourhood().links()[adjacency.from.speaker.link].last_time;
    std::string bar;
    for (std::size_t i = 0; i < spells.size(); ++i) {
      const bool left_out = adjacency.forth.spells_left_out() != 0 && i + 1 == spells.size() / 2;
      const double left = share(spells[i].since);
      bar += fmt::format(R"(<rect class="{}" x="{:.2f}" width="{:.2f}" height="1"/>)",
                         left_out ? "unknown" : to_string(spells[i].state), left,
                         std::max(share(i + 1 < spells.size() ? spells[i + 1].since : end) - left, 0.0));
    }
    text += fmt::format(
        R"(<figure class="states"><figcaption>{} to {} on {}</figcaption>)"
        R"(<svg viewBox="0 0 100 1" preserveAspectRatio="none" role="img" aria-label="{}">{}</svg></figure>)"
        "\n",
        adjacency.from.address(), adjacency.to.address(),
        html::escape(analysis.link_name(adjacency.from.speaker.link)),
        state_over_time(analysis, adjacency.forth), bar);
  }
  return text.empty() ? text
                      : text +
                            "<p class=\"faint\">From the first frame to the last: green is up, red is down, "
                            "and grey is not known.</p>\n";
}

// On a narrow screen each row of a table becomes a card, so that nothing lies off to the side.
constexpr std::string_view style = R"(
.diagnosis { margin: .75rem 0; padding: .1rem .9rem; border-left: 4px solid; background: var(--panel); }
.diagnosis p { margin: .5rem 0; }
.diagnosis p:not(.faint) { color: var(--ink); }
.diagnosis.fail p:first-child { font-weight: 600; }
.states { margin: .6rem 0; font-size: .85rem; }
.states svg { display: block; width: 100%; height: .7rem; background: var(--rule); }
.states .up { fill: var(--pass); } .states .down { fill: var(--fail); } .states .unknown { fill: none; }
@media (max-width: 48rem) {
  body { padding: 1rem .9rem 3rem; overflow-wrap: anywhere; }
  .cards thead, .cards td:empty { display: none; }
  .cards, .cards tbody { display: block; }
  .cards tr { display: flex; flex-wrap: wrap; gap: .2rem 1.1rem; padding: .6rem 0; border-bottom: 1px solid var(--rule); }
  .cards td { padding: 0; border: 0; text-align: left; white-space: normal; }
  .cards td::before { content: attr(data-column); display: block; color: var(--faint); font-size: .75rem; }
  .plot text { font-size: 17px; }
}
)";

std::string findings_html(const Analysis& analysis) {
  std::string text;
  for (const Breaches& breaches : analysis.findings()) {
    const std::string block =
        html::escape(finding_text(breaches, analysis.link_name(breaches.first.speaker.link)));
    const std::size_t first_line = block.find('\n');
    text += fmt::format("<pre><b class=\"{}\">{}</b>{}</pre>\n", breaches.is_failure() ? "fail" : "warn",
                        block.substr(0, first_line), block.substr(first_line));
  }
  return "<h2>Findings</h2>\n" +
         (text.empty() ? fmt::format("<p class=\"faint\">{}</p>\n", no_findings) : text);
}

}  // namespace

std::string html_page(std::string_view name, const Analysis& analysis, const Timeline& timeline,
                      const StandIn* stand_in) {
  constexpr std::size_t max_rows = 1000;
  std::string body = fmt::format("<h1>{}</h1>\n<p class=\"faint\">{}.<br>{}.</p>\n", html::escape(name),
                                 headline(analysis), tlv_line(analysis));
  for (const Note& note : analysis.notes())
    body += fmt::format("<p class=\"warn\">Note: {}.</p>\n", html::escape(note.text));
  if (analysis.traffic().packets() != 0) {
    body += diagnosis_html(analysis);
    if (stand_in != nullptr) {
      for (const Table& table : stand_in_verdict(analysis, *stand_in, max_rows)) body += as_html(table);
    }
    body += findings_html(analysis);
    if (const auto table = file_table(analysis)) body += as_html(*table);
    body += as_html(adjacency_table(analysis, max_rows)) + states_html(analysis, 2 * Timeline::max_pairs);
    body += as_html(speaker_table(analysis)) + figures({timeline.traffic_plot()});
    for (const Table& table : signature_tables(analysis, max_rows)) body += as_html(table);
    body += as_html(rtt_table(analysis)) + figures(timeline.rtt_plots(analysis));
    if (!timeline.has_every_pair()) {
      body += fmt::format(
          "<p class=\"faint\">Only the first {} pairs are plotted; --rtt-csv has every sample.</p>\n",
          Timeline::max_pairs);
    }
    if (const auto table = capture_rtt_table(analysis)) body += as_html(*table);
    if (stand_in != nullptr) {
      for (const Table& table : stand_in_tables(analysis, *stand_in, max_rows)) body += as_html(table);
    }
    if (const auto plots = timeline.metric_plots(analysis); !plots.empty()) {
      body += "<h2>The routes that changed most</h2>\n" + figures(plots);
    }
    body += as_html(route_table(analysis, max_rows));
  }
  return html::page(fmt::format("{}: babelspec replay", name), body, style);
}

}  // namespace babelspec::replay
