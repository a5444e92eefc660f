#pragma once

// Octet strings and big-endian integers (RFC 8966 section 4.1.1).

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace babel {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

// The caller has checked that the integer lies within `bytes`.
template <typename Integer>
constexpr Integer load(ByteView bytes, std::size_t offset) {
  const std::uint8_t* const first = bytes.subspan(offset, sizeof(Integer)).data();
  return [first]<std::size_t... i>(std::index_sequence<i...>) {
    return static_cast<Integer>(((static_cast<Integer>(first[i]) << 8 * (sizeof(Integer) - 1 - i)) | ...));
  }(std::make_index_sequence<sizeof(Integer)>());
}

template <typename Integer>
constexpr void store(std::span<std::uint8_t> bytes, std::size_t offset, Integer value) {
  std::uint8_t* const first = bytes.subspan(offset, sizeof(Integer)).data();
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof(Integer); ++i) {
    first[i] = static_cast<std::uint8_t>(value >> 8 * (sizeof(Integer) - 1 - i));
  }
}

template <typename Integer>
void append(Bytes& bytes, Integer value) {
  bytes.resize(bytes.size() + sizeof(Integer));
  store(bytes, bytes.size() - sizeof(Integer), value);
}

inline void append_bytes(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

}  // namespace babel
