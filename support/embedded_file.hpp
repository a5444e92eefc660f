#pragma once

#include <span>
#include <string_view>

namespace babelspec {

// A text file that babelspec_embed() compiled into the program.
struct EmbeddedFile {
  std::string_view name;
  std::string_view text;
};

}  // namespace babelspec
