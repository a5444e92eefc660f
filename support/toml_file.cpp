#include "support/toml_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <set>

#include "support/files.hpp"
#include "support/text.hpp"

namespace babelspec {
namespace {

std::string with_plain_line_ends(std::string_view text, const std::string& name) {
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff") ||
      text.substr(0, 2).find('\0') != std::string_view::npos) {
    throw Error("{}:1: the file is in UTF-16; save it as UTF-8", name);
  }
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  std::string result;
  for (const char c : text) {
    if (c == '\n' && result.ends_with('\r')) result.pop_back();
    result += c;
  }
  return result;
}

// The position of the last character of the string that opens at `start`.
std::size_t end_of_toml_string(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string triple(3, quote);
  const bool multi_line = text.substr(start).starts_with(triple);
  for (std::size_t i = start + (multi_line ? 3 : 1); i < text.size(); ++i) {
    if (quote == '"' && text[i] == '\\') {
      ++i;
    } else if (multi_line && text.substr(i).starts_with(triple)) {
      return std::min(text.find_first_not_of(quote, i), text.size()) - 1;
    } else if (!multi_line && (text[i] == quote || text[i] == '\n')) {
      return i;
    }
  }
  return text.size();
}

// toml++ recurses once for each part of a dotted key and sets no limit, so depth is checked beforehand.
void refuse_deep_nesting(std::string_view text, const std::string& name) {
  int brackets = 0;
  int dots = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    switch (text[i]) {
      case '"':
      case '\'': i = end_of_toml_string(text, i); break;
      case '#': i = std::min(text.find('\n', i), text.size()) - 1; break;
      case '[':
      case '{': ++brackets; break;
      case ']':
      case '}': --brackets; break;
      case '.': ++dots; break;
      case '=':
      case ',':
      case '\n': dots = 0; break;
      default: break;
    }
    if (brackets > TomlTable::max_nesting || dots >= TomlTable::max_nesting) {
      throw Error("{}:{}: nested more than {} levels deep", name,
                  1 + std::ranges::count(text.substr(0, i), '\n'), TomlTable::max_nesting);
    }
  }
}

// The line that a syntax error is on, which shows its key.
std::string_view source_line(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, std::min<std::size_t>(text.find('\n'), 120));
}

std::string_view kind_of(const toml::node& node) {
  switch (node.type()) {
    case toml::node_type::table: return "a table";
    case toml::node_type::array: return "a list";
    case toml::node_type::string: return "a string";
    case toml::node_type::integer: return "an integer";
    case toml::node_type::floating_point: return "a decimal number";
    case toml::node_type::boolean: return "a boolean";
    default: return "a date or time";
  }
}

std::optional<TomlTable::Duration> parse_toml_duration(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 5> units{
      {{"us", 1}, {"ms", 1e3}, {"s", 1e6}, {"min", 60e6}, {"h", 3600e6}}};
  constexpr double ten_years = 10 * 365 * 24 * 3600e6;
  double count = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), count, std::chars_format::fixed);
  if (error != std::errc{}) return std::nullopt;
  text.remove_prefix(end - text.data());
  if (text.starts_with(' ')) text.remove_prefix(1);
  for (const auto& [unit, microseconds] : units) {
    if (text == unit && count >= 0 && count * microseconds <= ten_years) {
      return TomlTable::Duration(std::llround(count * microseconds));
    }
  }
  return std::nullopt;
}

std::string not_a_choice(std::string_view value, const TomlTable::Words& choices) {
  return fmt::format(R"("{}" is not one of "{}")", value, fmt::join(choices, R"(", ")"));
}

}  // namespace

struct TomlTable::State {
  struct Document {
    std::string name;
    toml::table root;
    std::map<const toml::table*, std::set<std::string, std::less<>>> asked;
  };

  std::shared_ptr<Document> document;
  const toml::table* table;
  std::string path;

  std::string path_of(std::string_view key) const {
    const bool bare = !key.empty() && std::ranges::all_of(key, [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '-' || c == '_';
    });
    return fmt::format("{0}{1}{2}{3}{2}", path, path.empty() ? "" : ".", bare ? "" : "\"", key);
  }

  Error error_at(const toml::node& node, std::string_view where, std::string_view problem) const {
    return {"{}:{}: {}{}{}",           document->name, std::max(node.source().begin.line, 1U), where,
            where.empty() ? "" : ": ", problem};
  }

  Error mismatch(const toml::node& node, std::string_view key, std::string_view expected) const {
    return error_at(node, path_of(key), fmt::format("expected {}, found {}", expected, kind_of(node)));
  }

  const toml::node* find(std::string_view key) const {
    document->asked[table].emplace(key);
    return table->get(key);
  }

  const toml::node& required(std::string_view key) const {
    if (const toml::node* node = find(key)) return *node;
    Words unasked;
    for (const auto& [name, node] : *table) {
      if (!document->asked[table].contains(name.str())) unasked.push_back(name.str());
    }
    if (const auto typo = nearest_word(key, unasked)) {
      throw error_at(*table->get(*typo), path_of(key),
                     fmt::format("this key is required; is \"{}\" a misspelling of it?", *typo));
    }
    throw error_at(*table, path_of(key), "this key is required");
  }

  template <typename T>
  const auto& typed(std::string_view key, std::string_view expected) const {
    const toml::node& node = required(key);
    if (!node.is<T>()) throw mismatch(node, key, expected);
    return *node.as<T>();
  }

  TomlTable child(const toml::table& inner, std::string inner_path) const {
    return TomlTable(std::make_shared<State>(State{document, &inner, std::move(inner_path)}));
  }
};

TomlTable TomlTable::read(const std::filesystem::path& path) {
  return parse(read_file(path, max_file_bytes), path.string());
}

TomlTable TomlTable::parse(std::string_view text, std::string name) {
  if (text.size() > max_file_bytes) {
    throw Error("{} is larger than the limit of {} bytes", name, max_file_bytes);
  }
  const std::string plain = with_plain_line_ends(text, name);
  refuse_deep_nesting(plain, name);
  auto document = std::make_shared<State::Document>();
  try {
    document->root = toml::parse(plain);
  } catch (const toml::parse_error& error) {
    const auto line = error.source().begin.line;
    throw Error("{}:{}: {}\n    {}", name, line, error.description(), source_line(plain, line));
  }
  document->name = std::move(name);
  return TomlTable(std::make_shared<State>(State{document, &document->root, ""}));
}

int TomlTable::require_schema(int newest) const {
  if (!has("schema")) {
    throw error("schema", fmt::format("this key is required; start the file with schema = {}", newest));
  }
  const auto schema = integer("schema", 1, INT32_MAX);
  if (schema > newest) {
    throw error("schema", fmt::format("the file has schema {}, and this version reads up to {}; "
                                      "it needs a newer babelspec",
                                      schema, newest));
  }
  return static_cast<int>(schema);
}

std::string TomlTable::string(std::string_view key) const {
  return *state_->typed<std::string>(key, "a string in quotes");
}

bool TomlTable::boolean(std::string_view key) const { return *state_->typed<bool>(key, "true or false"); }

std::int64_t TomlTable::integer(std::string_view key, std::int64_t min, std::int64_t max) const {
  const std::int64_t value = *state_->typed<std::int64_t>(key, "an integer");
  if (value < min || value > max) throw error(key, fmt::format("{} is not from {} to {}", value, min, max));
  return value;
}

double TomlTable::number(std::string_view key, double min, double max) const {
  const toml::node& node = state_->required(key);
  const double value =
      node.is_integer() ? static_cast<double>(**node.as_integer()) : *state_->typed<double>(key, "a number");
  if (std::isnan(value) || value < min || value > max) {
    throw error(key, fmt::format("{} is not from {} to {}", value, min, max));
  }
  return value;
}

TomlTable::Duration TomlTable::duration(std::string_view key) const {
  constexpr std::string_view expected = R"(a duration such as "65ms", "4s" or "3min")";
  const std::string& text = *state_->typed<std::string>(key, expected);
  if (const auto value = parse_toml_duration(text)) return *value;
  throw error(key, fmt::format("expected {}, of ten years at most, found \"{}\"", expected, text));
}

std::vector<std::string> TomlTable::strings(std::string_view key) const {
  std::vector<std::string> values;
  for (const toml::node& element : state_->typed<toml::array>(key, R"(a list such as ["a", "b"])")) {
    if (!element.is_string()) throw state_->mismatch(element, key, "only strings in the list");
    values.push_back(**element.as_string());
  }
  return values;
}

std::string TomlTable::one_of(std::string_view key, const Words& choices) const {
  std::string value = string(key);
  if (std::ranges::count(choices, value) == 0) throw error(key, not_a_choice(value, choices));
  return value;
}

std::vector<std::string> TomlTable::some_of(std::string_view key, const Words& choices) const {
  auto values = strings(key);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::ranges::count(choices, values[i]) == 0) throw error(key, i, not_a_choice(values[i], choices));
  }
  return values;
}

TomlTable TomlTable::table(std::string_view key) const {
  return state_->child(state_->typed<toml::table>(key, "a table"), state_->path_of(key));
}

std::vector<TomlTable> TomlTable::tables(std::string_view key) const {
  std::vector<TomlTable> result;
  if (!has(key)) return result;
  const std::string expected = fmt::format("tables headed [[{}]]", key);
  for (const toml::node& element : state_->typed<toml::array>(key, expected)) {
    if (!element.is_table()) throw state_->mismatch(element, key, expected);
    result.push_back(state_->child(*element.as_table(), state_->path_of(key)));
  }
  return result;
}

std::optional<std::string> TomlTable::optional_string(std::string_view key) const {
  return has(key) ? std::optional(string(key)) : std::nullopt;
}

std::optional<bool> TomlTable::optional_boolean(std::string_view key) const {
  return has(key) ? std::optional(boolean(key)) : std::nullopt;
}

std::optional<std::int64_t> TomlTable::optional_integer(std::string_view key, std::int64_t min,
                                                        std::int64_t max) const {
  return has(key) ? std::optional(integer(key, min, max)) : std::nullopt;
}

std::optional<double> TomlTable::optional_number(std::string_view key, double min, double max) const {
  return has(key) ? std::optional(number(key, min, max)) : std::nullopt;
}

std::optional<TomlTable::Duration> TomlTable::optional_duration(std::string_view key) const {
  return has(key) ? std::optional(duration(key)) : std::nullopt;
}

std::optional<std::vector<std::string>> TomlTable::optional_strings(std::string_view key) const {
  return has(key) ? std::optional(strings(key)) : std::nullopt;
}

std::optional<std::string> TomlTable::optional_one_of(std::string_view key, const Words& choices) const {
  return has(key) ? std::optional(one_of(key, choices)) : std::nullopt;
}

std::optional<TomlTable> TomlTable::optional_table(std::string_view key) const {
  return has(key) ? std::optional(table(key)) : std::nullopt;
}

bool TomlTable::has(std::string_view key) const { return state_->find(key) != nullptr; }

std::vector<std::string> TomlTable::keys() const {
  std::multimap<toml::source_position, std::string_view> by_position;
  for (const auto& [key, node] : *state_->table) by_position.emplace(key.source().begin, key.str());
  std::vector<std::string> names;
  names.reserve(by_position.size());
  for (const auto& [position, name] : by_position) names.emplace_back(name);
  return names;
}

Error TomlTable::error(std::string_view key, std::string_view problem) const {
  const toml::node* node = state_->table->get(key);
  return state_->error_at(node != nullptr ? *node : *state_->table, state_->path_of(key), problem);
}

Error TomlTable::error(std::string_view key, std::size_t element, std::string_view problem) const {
  const toml::node* node = (*state_->table)[key][element].node();
  return node != nullptr ? state_->error_at(*node, state_->path_of(key), problem) : error(key, problem);
}

Error TomlTable::error(std::string_view problem) const {
  return state_->error_at(*state_->table, state_->path, problem);
}

void TomlTable::refuse_unknown_keys() const {
  const auto& asked = state_->document->asked[state_->table];
  for (const std::string& key : keys()) {
    if (!asked.contains(key)) {
      const Words known(asked.begin(), asked.end());
      if (const auto meant = nearest_word(key, known)) {
        throw error(key, fmt::format("unknown key; did you mean \"{}\"?", *meant));
      }
      throw error(key, known.empty()
                           ? "unknown key"
                           : fmt::format("unknown key; the keys here are {}", fmt::join(known, ", ")));
    }
    const toml::node& node = *state_->table->get(key);
    if (node.is_table()) table(key).refuse_unknown_keys();
    if (node.is_array_of_tables()) std::ranges::for_each(tables(key), &TomlTable::refuse_unknown_keys);
  }
}

}  // namespace babelspec
