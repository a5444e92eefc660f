#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/error.hpp"

namespace babelspec {

// One table of a TOML file that a user wrote. Every mistake is an Error of the form
// "FILE:LINE: KEY: what is wrong". A key is known once it has been asked for, so a reader goes:
//
//   const auto file = TomlTable::read(path);
//   file.require_schema(1);
//   name = file.string("name");
//   port = file.optional_integer("port", 1, 65535).value_or(6696);
//   file.refuse_unknown_keys();
//
// Copies and sub-tables share the file and keep it alive. One file is for one thread at a time.
class TomlTable {
 public:
  using Duration = std::chrono::microseconds;
  using Words = std::vector<std::string_view>;

  static constexpr std::size_t max_file_bytes = 1 << 20;
  static constexpr int max_nesting = 16;  // Of brackets, and of the parts of a dotted key.

  // The text is UTF-8. A byte-order mark and CRLF line ends change nothing.
  static TomlTable read(const std::filesystem::path& path);
  static TomlTable parse(std::string_view text, std::string name);

  // Requires `schema = N` with N from 1 to `newest`, and returns N. Call it before reading other keys.
  int require_schema(int newest) const;

  std::string string(std::string_view key) const;
  bool boolean(std::string_view key) const;
  std::int64_t integer(std::string_view key, std::int64_t min, std::int64_t max) const;
  double number(std::string_view key, double min, double max) const;  // Written as 1 or as 1.5.
  Duration duration(std::string_view key) const;  // "250us", "65ms", "1.5s", "3min" or "2h".
  std::vector<std::string> strings(std::string_view key) const;
  std::string one_of(std::string_view key, const Words& choices) const;
  std::vector<std::string> some_of(std::string_view key, const Words& choices) const;
  TomlTable table(std::string_view key) const;
  std::vector<TomlTable> tables(std::string_view key) const;  // [[key]]; empty if the key is absent.

  std::optional<std::string> optional_string(std::string_view key) const;
  std::optional<bool> optional_boolean(std::string_view key) const;
  std::optional<std::int64_t> optional_integer(std::string_view key, std::int64_t min,
                                               std::int64_t max) const;
  std::optional<double> optional_number(std::string_view key, double min, double max) const;
  std::optional<Duration> optional_duration(std::string_view key) const;
  std::optional<std::vector<std::string>> optional_strings(std::string_view key) const;
  std::optional<std::string> optional_one_of(std::string_view key, const Words& choices) const;
  std::optional<TomlTable> optional_table(std::string_view key) const;

  bool has(std::string_view key) const;
  std::vector<std::string> keys() const;  // In the file's order. Listing a key does not make it known.

  // For the caller's own checks: throw table.error("rtt-max", "must be above rtt-min").
  Error error(std::string_view key, std::string_view problem) const;
  Error error(std::string_view key, std::size_t element, std::string_view problem) const;  // In a list.
  Error error(std::string_view problem) const;  // About this table as a whole.

  // Throws at the first key, here or in any table below, that nobody asked for.
  void refuse_unknown_keys() const;

 private:
  struct State;
  explicit TomlTable(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace babelspec
