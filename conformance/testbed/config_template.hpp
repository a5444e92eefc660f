#pragma once

// The Mustache templates in a target file's [files] table.

#include <optional>
#include <string>
#include <vector>

#include "conformance/testbed/setup.hpp"

namespace babelspec::testbed {

// What is wrong with a template, if anything. Mustache alone would render a misspelt name as nothing.
std::optional<std::string> check_template(const std::string& text);

// `names` has one name for each interface of the setup, whose links are not looked at.
std::string render_template(const std::string& text, const Setup& setup,
                            const std::vector<std::string>& names);

}  // namespace babelspec::testbed
