#include "conformance/replay/table.hpp"

#include <fmt/format.h>

#include "conformance/html/page.hpp"

namespace babelspec::replay {

std::string as_text(const Table& table) {
  std::vector<std::string> header;
  std::vector<std::size_t> widths;
  for (const Table::Column& column : table.columns) {
    header.push_back(column.name);
    widths.push_back(column.name.size());
  }
  for (const auto& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text = table.title + '\n';
  const auto add_line = [&](const std::vector<std::string>& cells) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      text += table.columns[i].numeric ? fmt::format("  {:>{}}", cells[i], widths[i])
                                       : fmt::format("  {:<{}}", cells[i], widths[i]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  };
  if (!table.rows.empty()) add_line(header);
  for (const auto& row : table.rows) add_line(row);
  if (!table.remark.empty()) text += "  " + table.remark + '\n';
  return text;
}

std::string as_html(const Table& table) {
  const auto cell = [&](std::string_view tag, std::size_t column, std::string_view content) {
    return fmt::format("<{0}{1}>{2}</{0}>", tag, table.columns[column].numeric ? R"( class="number")" : "",
                       html::escape(content));
  };
  std::string text = fmt::format("<h2>{}</h2>\n", html::escape(table.title));
  if (!table.rows.empty()) {
    text += R"(<div class="scroll"><table><thead><tr>)";
    for (std::size_t i = 0; i < table.columns.size(); ++i) text += cell("th", i, table.columns[i].name);
    text += "</tr></thead><tbody>\n";
    for (const auto& row : table.rows) {
      text += "<tr>";
      for (std::size_t i = 0; i < row.size(); ++i) text += cell("td", i, row[i]);
      text += "</tr>\n";
    }
    text += "</tbody></table></div>\n";
  }
  if (!table.remark.empty()) text += fmt::format("<p class=\"faint\">{}</p>\n", html::escape(table.remark));
  return text;
}

}  // namespace babelspec::replay
