#include "conformance/replay/output/table.hpp"

#include <fmt/format.h>

#include "conformance/html/page.hpp"
#include "support/columns.hpp"

namespace babelspec::replay {

std::string as_text(const Table& table) {
  Rows rows(1);
  std::vector<Align> alignment;
  for (const Table::Column& column : table.columns) {
    rows.front().push_back(column.name);
    alignment.push_back(column.numeric ? Align::right : Align::left);
  }
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  std::string text = table.title + '\n';
  if (!table.rows.empty()) text += in_columns(rows, alignment, "  ");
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
