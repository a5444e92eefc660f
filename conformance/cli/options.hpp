#pragma once

// The kinds of option that several subcommands share.

#include <CLI/CLI.hpp>
#include <cstdint>
#include <optional>
#include <string>

#include "conformance/testbed/network.hpp"
#include "support/whole_number.hpp"

namespace babelspec::cli {

// One word each time that it is given. An empty word is refused, since it is usually an unset variable.
template <typename Value>
CLI::Option* add_word(CLI::App& command, const char* name, Value& value, const char* type, const char* help) {
  const auto given = [](const std::string& text) { return text.empty() ? "the value is empty" : ""; };
  return command.add_option(name, value, help)->type_name(type)->check(given)->allow_extra_args(false);
}

template <typename Number>
CLI::Option* add_number(CLI::App& command, const char* name, Number& value, std::uint64_t low,
                        std::uint64_t high, const char* help) {
  return add_word(command, name, value, "N", help)->transform(whole_number(low, high));
}

CLI::Option* add_seed(CLI::App& command, std::uint64_t& seed);
CLI::Option* add_clock(CLI::App& command, std::optional<testbed::ClockKind>& clock);
void add_shard(CLI::App& command, int& shard, int& shards);
void add_binary(CLI::App& command, std::string& binary);
// Whether this is a step of GitHub Actions.
bool on_github();
// --baseline and --write-baseline.
void add_baselines(CLI::App& command, std::string& to_read, std::string& to_write);

}  // namespace babelspec::cli
