// list, explain and requirements: the suite and the catalogue, without running anything.

#include "conformance/certify/case_runner.hpp"
#include "conformance/cli/commands.hpp"
#include "conformance/explore/model/rules.hpp"
#include "conformance/report/wording.hpp"
#include "conformance/requirements/catalogue.hpp"

namespace babelspec::cli {
namespace {

using requirements::Requirement;

Exit list_cases(const std::vector<std::string>& prefixes, bool ids_only) {
  for (const std::string& prefix : prefixes) {
    const auto starts = [&](const certify::Entry& entry) { return entry.id.starts_with(prefix); };
    if (std::ranges::none_of(certify::suite(), starts)) throw Error("no case's id starts with {}", prefix);
  }
  for (const certify::Entry& entry : certify::suite()) {
    const auto starts = [&](const std::string& prefix) { return entry.id.starts_with(prefix); };
    if (!prefixes.empty() && std::ranges::none_of(prefixes, starts)) continue;
    fmt::print("{}\n", ids_only ? entry.id : fmt::format("{:<58} {}", entry.id, entry.title));
  }
  return Exit::clean;
}

void print_requirement(const Requirement& requirement, bool with_cases) {
  fmt::print("{}  ({}, {}; impact: {})\n  {}\n", requirement.id, requirement.level, requirement.section,
             report::impact_label(requirement.impact), requirement.text);
  if (!requirement.unobservable.empty())
    fmt::print("  Cannot be seen from outside: {}\n", requirement.unobservable);
  if (!with_cases) return;
  for (const certify::Entry* entry : certify::entries_covering(requirement.id))
    fmt::print("    {}\n", entry->id);
}

void print_steps(std::string_view heading, const std::vector<std::string>& steps, std::size_t first) {
  if (!steps.empty()) fmt::print("\n{}\n", heading);
  for (std::string step : steps) {
    for (std::size_t at = 0; (at = step.find('\n', at)) != std::string::npos;) step.insert(++at, 6, ' ');
    fmt::print("{:4}. {}\n", first++, step);
  }
}

void explain_case(const certify::Entry& entry) {
  fmt::print("{}\n  {}.\n\n", entry.id, entry.title);
  for (const std::string& id : entry.requirements) print_requirement(*requirements::find(id), false);
  if (entry.script != nullptr) {
    const auto [setting, own] = certify::steps_of(entry);
    print_steps("Setting", setting, 1);
    print_steps("Steps, with the figures that the reference gets", own, setting.size() + 1);
    const std::string_view file = entry.script->file;
    fmt::print("\nScript  {}:{}\n", file.substr(std::min(file.rfind("conformance/"), file.size())),
               entry.script->line);
  } else {
    fmt::print("\nThe monitor applies this rule to the traffic of every case.\n");
  }
  fmt::print("Run     babelspec certify TARGET --only {} --all-captures\n", entry.id);
}

void explain_model_rule(const explore::RuleInfo& rule) {
  fmt::print("{}\n  {}.\n\n", rule.id, rule.title);
  print_requirement(*requirements::find(rule.requirement), false);
  fmt::print("\nThe model applies this rule to every conversation of explore and play.\n");
}

Exit explain(const std::string& id) {
  const auto rule = std::ranges::find(explore::rules(), id, &explore::RuleInfo::id);
  const auto entry = std::ranges::find(certify::suite(), id, &certify::Entry::id);
  if (entry != certify::suite().end()) {
    explain_case(*entry);
  } else if (rule != explore::rules().end()) {
    explain_model_rule(*rule);
  } else if (const Requirement* requirement = requirements::find(id)) {
    print_requirement(*requirement, true);
  } else {
    throw Error(
        "{} is neither a case nor a requirement. `babelspec list` and `babelspec requirements` show them",
        id);
  }
  return Exit::clean;
}

Exit list_requirements(const std::string& prefix) {
  std::size_t total = 0;
  std::size_t covered = 0;
  std::size_t unobservable = 0;
  for (const Requirement& requirement : requirements::catalogue()) {
    if (!requirement.id.starts_with(prefix)) continue;
    print_requirement(requirement, true);
    ++total;
    covered += certify::entries_covering(requirement.id).empty() ? 0 : 1;
    unobservable += requirement.unobservable.empty() ? 0 : 1;
  }
  if (total == 0)
    throw Error("no requirement's id starts with {}; they look like 8966-4.4-mandatory", prefix);
  fmt::print("\n{} requirements: {} with cases, {} that cannot be seen from outside\n", total, covered,
             unobservable);
  return Exit::clean;
}

}  // namespace

Command list_command(CLI::App& app) {
  const auto prefixes = std::make_shared<std::vector<std::string>>();
  CLI::App* command = app.add_subcommand("list", "List the cases.");
  command->add_option("PREFIX", *prefixes, "Only those whose ids start like this, such as rfc9616/6")
      ->type_name("");
  const CLI::Option* ids = command->add_flag("--ids")->description("Leave the titles out");
  return {command, [prefixes, ids] { return list_cases(*prefixes, ids->count() != 0); }};
}

Command explain_command(CLI::App& app) {
  const auto id = std::make_shared<std::string>();
  CLI::App* command =
      app.add_subcommand("explain", "Say what a case checks and how, or which cases check a requirement.");
  command->add_option("ID", *id, "Of a case or a requirement")->type_name("")->required();
  return {command, [id] { return explain(*id); }};
}

Command requirements_command(CLI::App& app) {
  const auto prefix = std::make_shared<std::string>();
  CLI::App* command =
      app.add_subcommand("requirements", "List the RFCs' requirements and the cases that cover each.");
  command->add_option("PREFIX", *prefix, "Only those whose ids start like this, such as 8966-3.5")
      ->type_name("");
  return {command, [prefix] { return list_requirements(*prefix); }};
}

}  // namespace babelspec::cli
