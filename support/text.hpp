#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace babelspec {

// Valid UTF-8 that cannot steer a terminal or break XML: control characters other than newline and tab,
// direction overrides and invalid bytes become \xNN.
std::string printable(std::string_view text);

// One word of a POSIX shell command; quoted only where it has to be.
std::string shell_word(std::string_view text);

// The candidate that `word` is most likely a misspelling of, if any is close.
std::optional<std::string_view> nearest_word(std::string_view word,
                                             std::span<const std::string_view> candidates);

}  // namespace babelspec
