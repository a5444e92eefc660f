#include "conformance/report/html_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <kainjow/mustache.hpp>
#include <map>
#include <set>

#include "conformance/html/page.hpp"
#include "conformance/html/plot.hpp"
#include "conformance/report/causes.hpp"
#include "conformance/report/coverage.hpp"
#include "conformance/report/folder.hpp"
#include "conformance/report/wording.hpp"
#include "support/embedded_file.hpp"
#include "support/error.hpp"

namespace babelspec::report {

std::span<const EmbeddedFile> html_report_files();  // The template, then its style.

namespace {

using View = kainjow::mustache::data;
using Views = kainjow::mustache::list;
using requirements::Requirement;

// An empty text becomes false, so that the template can leave out what surrounds it.
View view_of(std::initializer_list<std::pair<const char*, std::string_view>> texts) {
  View view;
  for (const auto& [name, text] : texts) view.set(name, text.empty() ? View(false) : View(std::string(text)));
  return view;
}

std::string url_path(std::string_view path) {
  std::string url;
  for (const unsigned char c : path) {
    const bool plain = std::isalnum(c) != 0 || c == '/' || c == '-' || c == '.' || c == '_';
    url += plain ? std::string(1, static_cast<char>(c)) : fmt::format("%{:02X}", c);
  }
  return url;
}

std::string series_figure(const Series& series) {
  const auto points = [](const std::vector<Point>& from) {
    std::vector<html::Point> to;
    to.reserve(from.size());
    for (const auto [x, y] : from) to.push_back({x, y});
    return to;
  };
  html::Plot plot{series.title.empty() ? series.name : series.title, series.x_label, series.y_label};
  plot.width = 420;
  plot.height = 260;
  if (!series.expected.empty()) {
    plot.traces.push_back({"expected by the RFC", points(series.expected), html::Shape::line, true});
  }
  plot.traces.push_back({"measured", points(series.measured), html::Shape::dots});
  return html::figure(plot);
}

View packet_view(const Packet& packet) {
  View view = view_of({{"frame", std::to_string(packet.frame)},
                       {"time", fmt::format("{:.3f}", packet.time)},
                       {"link", packet.link},
                       {"from", packet.from},
                       {"to", packet.to},
                       {"text", packet.text}});
  view.set("sent", packet.from_target);
  view.set("highlighted", packet.highlighted);
  view.set("stimulus", packet.stimulus);
  return view;
}

// Turns reports into what report.mustache displays.
class PageBuilder {
 public:
  PageBuilder(std::span<const Report> reports, const Baseline& baseline)
      : reports_(reports), baseline_(baseline) {
    for (std::size_t target = 0; target < reports.size(); ++target) {
      for (const CaseResult& result : reports[target].cases) {
        for (const std::string& requirement : result.requirements) {
          auto& results = by_requirement_[requirement].try_emplace(result.id, reports.size()).first->second;
          results[target] = &result;
        }
      }
    }
  }

  View build() const {
    Views verdicts;
    Views targets;
    Views findings;
    for (const Verdict verdict : all_verdicts) verdicts.push_back(view_of({{"verdict", to_string(verdict)}}));
    for (const Report& report : reports_) {
      targets.push_back(target_view(report));
      std::multimap<Verdict, const CaseResult*, std::greater<>> worst_first;
      for (const CaseResult& result : report.cases) {
        if (is_finding(report, result)) worst_first.emplace(result.verdict, &result);
      }
      for (const auto& [verdict, result] : worst_first) findings.push_back(finding_view(report, *result));
    }
    View page = view_of({{"columns", std::to_string(reports_.size() + 2)}});
    page.set("verdicts", verdicts);
    page.set("targets", targets);
    page.set("findings", findings);
    page.set("sections", matrix());
    return page;
  }

 private:
  using Results = std::vector<const CaseResult*>;  // Of one case, by target; null where it was not run.
  using Shown = std::set<std::string>;             // The classes by which the filters find a row.

  bool is_finding(const Report& report, const CaseResult& result) const {
    if (!result.blocked_by.empty()) return false;
    return result.verdict >= Verdict::warn || baseline_.standing(report, result) == Standing::unexpected_pass;
  }

  static std::string anchor(const Report& report, const CaseResult& result) {
    return url_path(folder_name(report.target.name) + "/" + result.id);
  }

  Views cause_views(const Report& report) const {
    Views views;
    for (const Cause& cause : causes(report)) {
      Views cases;
      std::string blocks;
      for (const CaseResult* result : cause.cases) {
        cases.push_back(view_of({{"id", result->id}, {"anchor", anchor(report, *result)}}));
        cases.back().set("is_known", baseline_.standing(report, *result) == Standing::known_failure);
        if (blocks.empty()) blocks = what_it_blocks(report, *result);
      }
      views.push_back(view_of({{"impact", impact_label(cause.impact)},
                               {"verdict", to_string(cause.verdict)},
                               {"summary", cause.summary},
                               {"blocks", blocks}}));
      views.back().set("harmless", cause.impact == requirements::Impact::none);
      views.back().set("cases", cases);
    }
    return views;
  }

  View target_view(const Report& report) const {
    const auto fraction = [&](std::optional<requirements::Level> level) {
      const auto [exercised, observable] = coverage(report, level);
      return fmt::format("{} of {}", exercised, observable);
    };
    const auto unless_zero = [](std::size_t count) { return count == 0 ? "" : std::to_string(count); };
    std::string figures;
    for (const Series& series : report.series) figures += series_figure(series);
    View view = view_of({{"name", report.target.name},
                         {"version", report.target.version},
                         {"conditions", run_conditions(report)},
                         {"time", time_taken(report)},
                         {"incomplete", why_incomplete(report)},
                         {"undeclared", about_undeclared_features(report)},
                         {"known", unless_zero(baseline_.count(report, Standing::known_failure))},
                         {"unexpected", unless_zero(baseline_.count(report, Standing::unexpected_pass))},
                         {"coverage", fraction(std::nullopt)},
                         {"must_coverage", fraction(requirements::Level::must)},
                         {"figures", figures}});
    Views counts;
    Views measurements;
    for (const Verdict verdict : all_verdicts) {
      counts.push_back(
          view_of({{"verdict", to_string(verdict)}, {"count", unless_zero(report.count(verdict))}}));
    }
    for (const auto& [name, value, unit, configured, recommended] : report.measurements) {
      measurements.push_back(view_of({{"name", name},
                                      {"value", quantity(value, unit)},
                                      {"configured", quantity(configured, unit)},
                                      {"recommended", quantity(recommended, unit)}}));
    }
    Views harmful;
    Views harmless;
    for (const View& cause : cause_views(report))
      (cause.get("harmless")->is_true() ? harmless : harmful).push_back(cause);
    view.set("harmful", harmful);
    view.set("harmless", harmless);
    view.set("has_causes", !harmful.empty() || !harmless.empty());
    view.set("has_harmless", !harmless.empty());
    view.set("counts", counts);
    view.set("measurements", measurements);
    view.set("has_measurements", !measurements.empty());
    view.set("measured", !measurements.empty() || !figures.empty());
    return view;
  }

  View finding_view(const Report& report, const CaseResult& result) const {
    const Standing standing = baseline_.standing(report, result);
    const std::string folder = folder_name(report.target.name) + "/";
    View view = view_of({{"anchor", anchor(report, result)},
                         {"target", report.target.name},
                         {"id", result.id},
                         {"title", result.title},
                         {"verdict", to_string(result.verdict)},
                         {"citation", citation(result)},
                         {"unexpected", standing == Standing::unexpected_pass ? unexpected_pass_advice : ""},
                         {"log", result.log}});
    Views lines;
    Views timeline;
    for (const auto& [label, text] : details(result, folder)) {
      const bool linked =
          (label == "capture" || label == "conversation") && stays_inside(text.substr(folder.size()));
      lines.push_back(view_of({{"label", label}, {"text", text}, {"href", linked ? url_path(text) : ""}}));
    }
    if (const std::string blocks = what_it_blocks(report, result); !blocks.empty()) {
      lines.push_back(view_of({{"label", "blocks"}, {"text", blocks}, {"href", ""}}));
    }
    for (const Packet& packet : result.timeline) timeline.push_back(packet_view(packet));
    view.set("known", standing == Standing::known_failure || standing == Standing::known_inconclusive);
    view.set("details", lines);
    view.set("timeline", timeline);
    view.set("has_timeline", !timeline.empty());
    return view;
  }

  View badge_view(std::size_t target, const CaseResult* result) const {
    const Report& report = reports_[target];
    if (result == nullptr) return view_of({{"verdict", ""}});
    return view_of({{"verdict", to_string(result->verdict)},
                    {"target", report.target.name},
                    {"why", result->explanation()},
                    {"anchor", is_finding(report, *result) ? anchor(report, *result) : ""}});
  }

  View row_view(const Requirement& requirement, Shown& section_shown) const {
    static const std::map<std::string, Results> no_cases;
    const auto entry = by_requirement_.find(requirement.id);
    Results worst(reports_.size());
    Shown shown;
    Views cases;
    for (const auto& [id, results] : entry == by_requirement_.end() ? no_cases : entry->second) {
      Views badges;
      std::string_view title;
      for (std::size_t target = 0; target < results.size(); ++target) {
        const CaseResult* result = results[target];
        badges.push_back(badge_view(target, result));
        if (result == nullptr) continue;
        title = result->title;
        shown.insert(fmt::format("has-{}", to_string(result->verdict)));
        if (worst[target] == nullptr || result->verdict > worst[target]->verdict) worst[target] = result;
      }
      cases.push_back(view_of({{"id", id}, {"title", title}}));
      cases.back().set("badges", badges);
    }
    if (shown.empty()) shown.insert("has-untested");
    section_shown.insert(shown.begin(), shown.end());

    View row = view_of({{"id", requirement.id},
                        {"level", level_label(requirement.level)},
                        {"text", requirement.text},
                        {"unobservable", requirement.unobservable},
                        {"classes", fmt::format("{}", fmt::join(shown, " "))}});
    Views badges;
    for (std::size_t target = 0; target < worst.size(); ++target)
      badges.push_back(badge_view(target, worst[target]));
    row.set("badges", badges);
    row.set("cases", cases);
    return row;
  }

  Views matrix() const {
    std::map<requirements::Section, std::pair<Views, Shown>> sections;
    for (const Requirement& requirement : requirements::catalogue()) {
      auto& [rows, shown] = sections[requirement.section];
      rows.push_back(row_view(requirement, shown));
    }
    Views views;
    for (const auto& [section, content] : sections) {
      views.push_back(view_of({{"place", to_string(section)},
                               {"title", section.title()},
                               {"classes", fmt::format("{}", fmt::join(content.second, " "))}}));
      views.back().set("rows", content.first);
    }
    return views;
  }

  std::span<const Report> reports_;
  const Baseline& baseline_;
  std::map<std::string, std::map<std::string, Results>> by_requirement_;  // Then by case id.
};

}  // namespace

std::string to_html(std::span<const Report> reports, const Baseline& baseline) {
  kainjow::mustache::mustache layout{std::string(html_report_files()[0].text)};
  layout.set_custom_escape(html::escape);
  const std::string body = layout.render(PageBuilder(reports, baseline).build());
  if (!layout.is_valid()) throw Error("report.mustache: {}", layout.error_message());
  std::vector<std::string> names;
  for (const Report& report : reports) names.push_back(name_and_version(report.target));
  return html::page(fmt::format("Babel conformance: {}", fmt::join(names, ", ")), body,
                    html_report_files()[1].text);
}

}  // namespace babelspec::report
