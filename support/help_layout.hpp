#pragma once

// Lays out --help the same with every version of CLI11, since the man pages and the completion are made from
// it.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <string>

namespace babelspec {

class HelpLayout : public CLI::Formatter {
 public:
  std::string make_help(const CLI::App* app, std::string name, CLI::AppFormatMode /*mode*/) const override {
    std::string positionals;
    std::string options;
    for (const CLI::Option* option : app->get_options()) {
      if (option->get_group().empty()) continue;  // It is hidden.
      (option->nonpositional() ? options : positionals) +=
          entry(make_option_name(option, !option->nonpositional()) + make_option_opts(option),
                option->get_description());
    }
    std::string commands;
    for (const CLI::App* command : app->get_subcommands({})) {
      if (!command->get_group().empty()) commands += entry(command->get_name(), command->get_description());
    }
    std::string usage = make_usage(app, name);
    usage.erase(usage.find_last_not_of('\n') + 1);
    const std::string footer = app->get_footer();
    return fmt::format("{}\nUsage: {}\n{}{}{}{}", app->get_description(), usage.substr(usage.find(name)),
                       section("Positionals", positionals), section("Options", options),
                       section("Subcommands", commands), footer.empty() ? "" : "\n" + footer + "\n");
  }

 private:
  static std::string entry(const std::string& term, const std::string& description) {
    constexpr std::size_t column = 30;
    const std::string new_line = "\n" + std::string(column, ' ');
    std::string text = fmt::format("  {:{}}", term, column - 2);
    if (term.size() >= column - 2) text += new_line;
    for (const char c : description) text += c == '\n' ? new_line : std::string(1, c);
    return text + "\n";
  }

  static std::string section(const char* title, const std::string& entries) {
    return entries.empty() ? "" : fmt::format("\n{}:\n{}", title, entries);
  }
};

}  // namespace babelspec
