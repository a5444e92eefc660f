#include "conformance/replay/output/page.hpp"

#include "conformance/html/page.hpp"
#include "conformance/replay/output/summary.hpp"

namespace babelspec::replay {
namespace {

std::string figures(const std::vector<html::Plot>& plots) {
  std::string text;
  for (const html::Plot& plot : plots) text += html::figure(plot);
  return text.empty() ? text : "<div class=\"plots\">\n" + text + "</div>\n";
}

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
    body +=
        findings_html(analysis) + as_html(speaker_table(analysis)) + html::figure(timeline.traffic_plot());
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
  return html::page(fmt::format("{}: babelspec replay", name), body);
}

}  // namespace babelspec::replay
