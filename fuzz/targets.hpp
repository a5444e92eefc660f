#pragma once

// Each target takes any bytes. It returns if all is well, and throws or crashes if not (docs/testing.md).

#include <stdexcept>
#include <string>
#include <string_view>

#include "reference/wire/bytes.hpp"

namespace babelspec::fuzz {

void tlv(babel::ByteView input);
void round_trip(babel::ByteView input);
void router(babel::ByteView input);
void authenticator(babel::ByteView input);
void capture(babel::ByteView input);
void dissector(babel::ByteView input);
void toml(babel::ByteView input);

inline void require(bool holds, std::string_view invariant) {
  if (!holds) throw std::logic_error("broken invariant: " + std::string(invariant));
}

}  // namespace babelspec::fuzz
