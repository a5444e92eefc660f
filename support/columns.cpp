#include "support/columns.hpp"

#include <algorithm>

#include "support/text.hpp"

namespace babelspec {
namespace {

std::string on_one_line(std::string_view cell) {
  std::string text;
  for (const char c : printable(cell)) {
    if (c == '\n' || c == '\t') {
      text += c == '\n' ? "\\x0a" : "\\x09";
    } else {
      text += c;
    }
  }
  return text;
}

// In characters, so that "µs" counts as two.
std::size_t width_of(std::string_view utf8) {
  return static_cast<std::size_t>(std::ranges::count_if(utf8, [](char c) { return (c & 0xc0) != 0x80; }));
}

}  // namespace

std::string in_columns(const Rows& rows, const std::vector<Align>& alignment, std::string_view indent) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], width_of(on_one_line(row[i])));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line(indent);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = on_one_line(row[i]);
      const std::string padding(widths[i] - width_of(cell), ' ');
      const bool right = i < alignment.size() && alignment[i] == Align::right;
      line.append(right ? padding : cell).append(right ? cell : padding).append("  ");
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

}  // namespace babelspec
