#pragma once

#include <cstdio>

#include "reference/daemon/keys.hpp"
#include "support/format.hpp"
#include "support/text.hpp"

namespace babelspec::daemon {

// One line on standard error. A log that cannot be written is no reason to stop routing.
template <typename... Arguments>
void log(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  std::fprintf(stderr, "babelref: %s\n",
               printable(hide_keys(fmt::format(format, std::forward<Arguments>(arguments)...))).c_str());
}

}  // namespace babelspec::daemon
