#include "conformance/report/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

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

pugi::xml_node add_testcase(pugi::xml_node suite, std::string_view classname, std::string_view name) {
  pugi::xml_node testcase = suite.append_child("testcase");
  set_attribute(testcase, "classname", classname);
  set_attribute(testcase, "name", name);
  return testcase;
}

void add_problem(pugi::xml_node testcase, const char* element, std::string_view type,
                 std::string_view message, std::string_view text) {
  const pugi::xml_node problem = testcase.append_child(element);
  set_attribute(problem, "type", type);
  set_attribute(problem, "message", message);
  set_text(problem, text);
}

void add_outcome(pugi::xml_node testcase, const CaseResult& result, Standing standing) {
  std::string text = fmt::format("{} ({})\n", result.title, citation(result));
  for (const auto& [label, value] : details(result, result.capture)) {
    text += fmt::format("{:8}  {}\n", label, value);
  }
  const std::string message = result.explanation();
  if (standing == Standing::unexpected_pass) {
    add_problem(testcase, "failure", "unexpected-pass", unexpected_pass_advice, text);
  } else if (standing == Standing::known_failure) {
    set_attribute(testcase.append_child("skipped"), "message", "known failure: " + message);
  } else if (result.verdict == Verdict::skip) {
    set_attribute(testcase.append_child("skipped"), "message", message);
  } else if (result.verdict == Verdict::warn) {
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
    add_outcome(add_testcase(suite, class_name(report, result), result.id), result,
                baseline.standing(report, result));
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
