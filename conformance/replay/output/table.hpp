#pragma once

#include <string>
#include <vector>

namespace babelspec::replay {

// What the summary and the HTML page are both made of.
struct Table {
  struct Column {
    std::string name;
    bool numeric = false;
  };

  std::string title;
  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows;
  std::string remark;  // Under the rows, or in their place.
};

std::string as_text(const Table& table);
std::string as_html(const Table& table);

}  // namespace babelspec::replay
