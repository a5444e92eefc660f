#pragma once

#include <string>
#include <string_view>

namespace babelspec {

// Whether `descriptor` is a terminal that understands escape sequences.
bool can_redraw(int descriptor);
// Whether, besides, the user accepts colour.
bool wants_colour(int descriptor);

// Writes a line to standard error. It does not throw, so a reader that has left costs no result.
void tell(std::string_view message);

// `style` is an ANSI code, such as "31" for red.
std::string painted(std::string_view style, std::string_view text);

}  // namespace babelspec
