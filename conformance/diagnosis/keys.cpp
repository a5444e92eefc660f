#include "conformance/diagnosis/keys.hpp"

#include <algorithm>
#include <cctype>

#include "reference/mac/key_text.hpp"
#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::diagnosis {
namespace {

constexpr std::size_t max_keys = 256;
constexpr std::size_t max_key_file_bytes = 1 << 20;

std::vector<babel::MacKey> read_key_file(const std::string& file) {
  if (is_stray_key(file)) throw Error("the key file does not exist, and its name looks like a key itself");
  try {
    return babel::parse_key_file(read_file(file, max_key_file_bytes));
  } catch (const std::invalid_argument& error) {
    throw Error("{}: {}", file, error.what());
  }
}

}  // namespace

bool is_stray_key(const std::string& word) {
  std::error_code ignored;
  if (std::filesystem::exists(word, ignored)) return false;
  const auto is_digit = [](unsigned char c) { return std::isxdigit(c) != 0; };
  const std::string_view tail = std::string_view(word).substr(word.rfind(':') + 1);
  const bool has_algorithm = std::ranges::any_of(babel::mac_algorithms, [&](babel::MacAlgorithm algorithm) {
    return word.find(std::string(to_string(algorithm)) + ':') != std::string::npos;
  });
  return has_algorithm || (tail.size() >= 16 && std::ranges::all_of(tail, is_digit));
}

std::vector<babel::MacKey> read_keys(std::span<const std::string> texts, std::string_view origin,
                                     const std::string& file) {
  std::vector<babel::MacKey> keys;
  if (!file.empty()) keys = read_key_file(file);
  for (std::size_t i = 0; i < texts.size(); ++i) {
    const std::string place =
        texts.size() == 1 ? std::string(origin) : fmt::format("{}, number {}", origin, i + 1);
    try {
      keys.push_back(babel::parse_key(texts[i], keys.size() + 1));
    } catch (const std::invalid_argument& error) {
      throw Error("{}: {}", place, error.what());
    }
    if (std::ranges::count(keys, keys.back().name(), &babel::MacKey::name) > 1)
      throw Error("{}: an earlier key has the same name", place);
  }
  if (keys.size() > max_keys) throw Error("{} keys are too many; the limit is {}", keys.size(), max_keys);
  return keys;
}

}  // namespace babelspec::diagnosis
