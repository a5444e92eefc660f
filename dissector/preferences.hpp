#pragma once

#include <vector>

#include "reference/mac/key.hpp"

namespace babelspec::dissector {

void register_preferences(int protocol);

// The keys that the preferences name now. If they have a mistake, the user is told, and there are none.
std::vector<babel::MacKey> preferred_keys();

}  // namespace babelspec::dissector
