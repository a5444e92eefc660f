#pragma once

// Octet strings and big-endian integers (RFC 8966 section 4.1.1).

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace babel {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

// The caller has checked that the integer lies within `bytes`.
template <typename Integer>
constexpr Integer load(ByteView bytes, std::size_t offset) {
  Integer value = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof(Integer); ++i) {
    value = static_cast<Integer>(value << 8 | bytes[offset + i]);
  }
  return value;
}

template <typename Integer>
constexpr void store(std::span<std::uint8_t> bytes, std::size_t offset, Integer value) {
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof(Integer); ++i) {
    bytes[offset + i] = static_cast<std::uint8_t>(value >> 8 * (sizeof(Integer) - 1 - i));
  }
}

template <typename Integer>
void append(Bytes& bytes, Integer value) {
  bytes.resize(bytes.size() + sizeof(Integer));
  store(bytes, bytes.size() - sizeof(Integer), value);
}

inline void append_bytes(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

}  // namespace babel
