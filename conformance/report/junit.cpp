#include "conformance/report/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "conformance/report/causes.hpp"
#include "conformance/report/wording.hpp"
#include "support/text.hpp"

namespace babelspec::report {
namespace {

// pugixml escapes markup, but lets through control characters that XML forbids.
void set_attribute(pugi::xml_node node, const char* name, std::string_view value) {
  node.append_attribute(name) = printable(value).c_str();
}

void set_text(pugi::xml_node node, std::string_view text) { node.text() = printable(text).c_str(); }

// CI servers split a class name at its dots, to show a tree.
std::string class_name(const Report& report, const CaseResult& result) {
  auto section = requirements::section_of(result.id);
  if (!section) return report.target.name;
  std::ranges::replace(section->number, '.', '_');
  return fmt::format("{}.rfc{}.{}", report.target.name, section->rfc, section->number);
}

pugi::xml_node add_testcase(pugi::xml_node suite, std::string_view classname, std::string_view name,
                            double seconds = 0) {
  pugi::xml_node testcase = suite.append_child("testcase");
  set_attribute(testcase, "classname", classname);
  set_attribute(testcase, "name", name);
  set_attribute(testcase, "time", fmt::format("{:.3f}", seconds));
  return testcase;
}

void add_skipped(pugi::xml_node testcase, std::string_view message, std::string_view text) {
  const pugi::xml_node skipped = testcase.append_child("skipped");
  set_attribute(skipped, "message", message);
  set_text(skipped, text);
}

void add_problem(pugi::xml_node testcase, const char* element, std::string_view type,
                 std::string_view message, std::string_view text) {
  const pugi::xml_node problem = testcase.append_child(element);
  set_attribute(problem, "type", type);
  set_attribute(problem, "message", message);
  set_text(problem, text);
}

void add_outcome(pugi::xml_node testcase, const CaseResult& result, Standing standing) {
  const std::string text = in_plain_text(result);
  const std::string message = result.explanation();
  if (standing == Standing::unexpected_pass) {
    add_problem(testcase, "failure", "unexpected-pass", unexpected_pass_advice, text);
  } else if (standing == Standing::known_failure) {
    add_skipped(testcase, "known failure: " + message, text);
  } else if (result.verdict == Verdict::skip || !result.blocked_by.empty()) {
    add_skipped(testcase, message, message);
  } else if (standing == Standing::known_inconclusive) {
    add_skipped(testcase, "known to be inconclusive: " + message, text);
  } else if (result.verdict == Verdict::warn) {
    // CI servers show no text for a test that passed, but do for one that was skipped.
    add_skipped(testcase, "warning: " + message, "warning: " + text);
    set_text(testcase.append_child("system-out"), "warning: " + text);
  } else if (result.verdict != Verdict::pass) {
    add_problem(testcase, result.verdict == Verdict::fail ? "failure" : "error", to_string(result.verdict),
                message, text);
  }
  if (result.verdict >= Verdict::warn && !result.log.empty()) {
    set_text(testcase.append_child("system-err"), result.log);
  }
}

}  // namespace

std::string to_junit(const Report& report, const Baseline& baseline) {
  pugi::xml_document document;
  pugi::xml_node suites = document.append_child("testsuites");
  pugi::xml_node suite = suites.append_child("testsuite");
  set_attribute(suites, "name", "babelspec");
  set_attribute(suite, "name", report.target.name);

  pugi::xml_node properties = suite.append_child("properties");
  for (const auto& [name, value] : {std::pair{"version", report.target.version},
                                    {"clock", report.clock},
                                    {"seed", std::to_string(report.seed)}}) {
    const pugi::xml_node property = properties.append_child("property");
    set_attribute(property, "name", name);
    set_attribute(property, "value", value);
  }
  for (const CaseResult& result : report.cases) {
    const std::string classname = class_name(report, result);
    const auto timing = std::ranges::find(report.timings, result.id, &Timing::id);
    const double seconds = timing == report.timings.end() ? 0 : timing->wall_seconds;
    add_outcome(add_testcase(suite, classname, result.id, seconds), result,
                baseline.standing(report, result));
    const auto is_news = [&](const CaseResult* blocked) {
      return baseline.standing(report, *blocked) == Standing::new_inconclusive;
    };
    if (std::ranges::any_of(blocked_by(report, result), is_news)) {
      const std::string blocks = "it blocks " + what_it_blocks(report, result);
      add_problem(add_testcase(suite, classname, result.id + " (blocked cases)"), "error", "blocked", blocks,
                  blocks);
    }
  }
  if (!report.complete()) {
    const std::string why = why_incomplete(report);
    add_problem(add_testcase(suite, report.target.name, "run-is-complete"), "error", "incomplete", why, why);
  }

  const auto count = [&](const char* path) { return std::to_string(suite.select_nodes(path).size()); };
  for (const pugi::xml_node node : {suites, suite}) {
    set_attribute(node, "tests", count("testcase"));
    set_attribute(node, "failures", count("testcase/failure"));
    set_attribute(node, "errors", count("testcase/error"));
    set_attribute(node, "time", fmt::format("{:.3f}", report.wall_seconds));
  }
  set_attribute(suite, "skipped", count("testcase/skipped"));
  std::ostringstream xml;
  document.save(xml, "  ");
  return xml.str();
}

}  // namespace babelspec::report
