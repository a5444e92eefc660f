#include "support/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "support/text.hpp"

namespace babelspec {

bool can_redraw(int descriptor) {
  const char* terminal = std::getenv("TERM");
  return ::isatty(descriptor) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

bool wants_colour(int descriptor) {
  const char* no_colour = std::getenv("NO_COLOR");
  return can_redraw(descriptor) && (no_colour == nullptr || *no_colour == '\0');
}

void tell(std::string_view message) { std::fprintf(stderr, "babelspec: %s\n", printable(message).c_str()); }

std::string painted(std::string_view style, std::string_view text) {
  return fmt::format("\x1b[{}m{}\x1b[0m", style, text);
}

}  // namespace babelspec
