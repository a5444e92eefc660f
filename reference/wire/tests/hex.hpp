#pragma once

#include <string>
#include <string_view>

#include "reference/wire/tlv.hpp"

namespace babel::test {

// Pairs of hexadecimal digits; spaces are for the reader.
inline Bytes hex(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ' ');
  Bytes bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoi(digits.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

inline Bytes hex_packet(std::string_view body, std::string_view trailer = "") {
  Bytes bytes{packet_magic, packet_version};
  append(bytes, static_cast<std::uint16_t>(hex(body).size()));
  append_bytes(bytes, hex(body));
  append_bytes(bytes, hex(trailer));
  return bytes;
}

inline Address ip(std::string_view text) { return Address::parse(text).value(); }
inline Prefix net(std::string_view text) { return Prefix::parse(text).value(); }

}  // namespace babel::test
