#pragma once

// The keys that a user gives for checking MACs. No error quotes what may be a key.

#include <span>
#include <string>
#include <vector>

#include "reference/mac/key.hpp"

namespace babelspec::diagnosis {

// Those of `file`, unless it is empty, then one for each of `texts`. Errors call a text by `origin`, such as
// "--key". Throws Error.
std::vector<babel::MacKey> read_keys(std::span<const std::string> texts, std::string_view origin,
                                     const std::string& file);

// Whether a word that should name a file names none, and may be a key in the wrong place.
bool is_stray_key(const std::string& word);

}  // namespace babelspec::diagnosis
