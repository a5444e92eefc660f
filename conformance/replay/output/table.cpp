#include "conformance/replay/output/table.hpp"

#include <fmt/format.h>

#include <sstream>

#include "conformance/html/page.hpp"
#include "support/columns.hpp"

namespace babelspec::replay {
namespace {

std::vector<std::string> lines_of(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> lines;
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

}  // namespace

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
  for (const std::string& line : lines_of(table.remark)) text += "  " + line + '\n';
  return text;
}

std::string as_html(const Table& table) {
  const auto cell = [&](std::string_view tag, std::size_t column, std::string_view content) {
    const auto& [name, numeric] = table.columns[column];
    return fmt::format("<{0}{1}{2}>{3}</{0}>", tag, numeric ? R"( class="number")" : "",
                       tag == "td" ? fmt::format(R"( data-column="{}")", html::escape(name)) : "",
                       html::escape(content));
  };
  std::string text = fmt::format("<h2>{}</h2>\n", html::escape(table.title));
  if (!table.rows.empty()) {
    text += R"(<div class="scroll"><table class="cards"><thead><tr>)";
    for (std::size_t i = 0; i < table.columns.size(); ++i) text += cell("th", i, table.columns[i].name);
    text += "</tr></thead><tbody>\n";
    for (const auto& row : table.rows) {
      text += "<tr>";
      for (std::size_t i = 0; i < row.size(); ++i) text += cell("td", i, row[i]);
      text += "</tr>\n";
    }
    text += "</tbody></table></div>\n";
  }
  for (const std::string& line : lines_of(table.remark))
    text += fmt::format("<p class=\"faint\">{}</p>\n", html::escape(line));
  return text;
}

}  // namespace babelspec::replay
