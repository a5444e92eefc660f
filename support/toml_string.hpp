#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace babelspec {

// `text`, which is UTF-8, as a quoted string or key of a TOML file.
inline std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    const bool control = static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
    result += control ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return result + '"';
}

}  // namespace babelspec
