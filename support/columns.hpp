#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace babelspec {

enum class Align { left, right };

using Rows = std::vector<std::vector<std::string>>;

// One line for each row, in columns as wide as their widest cell and two spaces apart. Columns beyond
// `alignment` are aligned left. Each line starts with `indent`, and none ends in a space. Cells are made
// printable, and a newline or tab in one is escaped too.
std::string in_columns(const Rows& rows, const std::vector<Align>& alignment = {},
                       std::string_view indent = {});

}  // namespace babelspec
