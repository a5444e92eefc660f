#pragma once

#include "conformance/lab/scenario.hpp"
#include "support/embedded_file.hpp"
#include "support/toml_file.hpp"

namespace babelspec::lab {

std::span<const EmbeddedFile> built_in_scenarios();

// The seed shapes a random mesh. Errors name the file, the line and the key.
Scenario read_scenario(const TomlTable& file, std::string name, std::uint64_t seed);

// `argument` is a built-in name or a path.
std::string scenario_text(const std::string& argument);
Scenario find_scenario(const std::string& argument, std::uint64_t seed);

}  // namespace babelspec::lab
