#pragma once

// Keys as people write them. Bad text throws std::invalid_argument, whose message quotes none of it: any part
// of a garbled line may be the secret.

#include <string_view>
#include <vector>

#include "reference/mac/key.hpp"

namespace babel {

// "[NAME=]ALGORITHM:HEX", such as "spring=hmac-sha256:8f3a…". Without a name, it is called "key NUMBER".
MacKey parse_key(std::string_view text, std::size_t number = 1);

// One such key a line, and at least one. "#" starts a comment. A line "schema = 1" may give the format's
// version.
std::vector<MacKey> parse_key_file(std::string_view text);

}  // namespace babel
