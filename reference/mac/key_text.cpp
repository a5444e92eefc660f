#include "reference/mac/key_text.hpp"

#include <openssl/crypto.h>

#include <algorithm>
#include <stdexcept>

namespace babel {
namespace {

// Too few for a key of 128 bits, should one be written in the name's place.
constexpr std::size_t max_name_size = 30;

[[noreturn]] void refuse(const std::string& reason) { throw std::invalid_argument(reason); }

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

// Removes, and returns, what comes before the first `separator`.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return trimmed(taken);
}

std::string parse_name(std::string_view text) {
  const auto allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '.' ||
           c == '-' || c == '_';
  };
  if (text.empty() || text.size() > max_name_size || !std::ranges::all_of(text, allowed)) {
    refuse("a key's name is 1 to 30 letters, digits, dots, hyphens and underscores");
  }
  return std::string(text);
}

MacAlgorithm parse_algorithm(std::string_view text) {
  for (const MacAlgorithm algorithm : mac_algorithms) {
    if (text == to_string(algorithm)) return algorithm;
  }
  refuse("the key's algorithm is not hmac-sha256, blake2s128 or blake2s256");
}

Bytes parse_secret(std::string_view digits) {
  const auto value = [&](std::size_t i) {
    return OPENSSL_hexchar2int(static_cast<unsigned char>(digits[i]));
  };
  for (std::size_t i = 0; i < digits.size(); ++i) {
    if (value(i) < 0) refuse("character " + std::to_string(i + 1) + " of the key is not a hexadecimal digit");
  }
  if (digits.size() % 2 != 0) refuse("the key has an odd number of hexadecimal digits");
  Bytes secret(digits.size() / 2);
  for (std::size_t i = 0; i < secret.size(); ++i) {
    secret[i] = static_cast<std::uint8_t>(value(2 * i) << 4 | value(2 * i + 1));
  }
  return secret;
}

void parse_line(std::string_view line, std::vector<MacKey>& keys) {
  std::string_view value = line;
  if (take_until(value, '=') == "schema" && value.find(':') == std::string_view::npos) {
    if (trimmed(value) != "1") refuse("this version reads only schema 1");
    return;
  }
  const MacKey key = parse_key(line, keys.size() + 1);
  if (std::ranges::count(keys, key.name(), &MacKey::name) != 0) refuse("an earlier key has the same name");
  keys.push_back(key);
}

}  // namespace

MacKey parse_key(std::string_view text, std::size_t number) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) refuse("a key is written ALGORITHM:HEX or NAME=ALGORITHM:HEX");
  std::string name =
      text.find('=') < colon ? parse_name(take_until(text, '=')) : "key " + std::to_string(number);
  const MacAlgorithm algorithm = parse_algorithm(take_until(text, ':'));
  return {algorithm, parse_secret(trimmed(text)), std::move(name)};
}

std::vector<MacKey> parse_key_file(std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  std::vector<MacKey> keys;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = take_until(text, '\n');
    line = take_until(line, '#');
    try {
      if (!line.empty()) parse_line(line, keys);
    } catch (const std::invalid_argument& error) {
      refuse("line " + std::to_string(number) + ": " + error.what());
    }
  }
  if (keys.empty()) refuse("it holds no key");
  return keys;
}

}  // namespace babel
