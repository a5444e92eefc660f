#include "reference/daemon/keys.hpp"

#include <cctype>
#include <stdexcept>

#include "reference/mac/key_text.hpp"
#include "support/files.hpp"

namespace babelspec::daemon {
namespace {

constexpr std::size_t max_key_file_bytes = 1 << 20;

std::vector<babel::MacKey> read_key_file(const std::filesystem::path& path) {
  // Opening a pipe could hold up a reload, and so routing, for ever.
  std::error_code ignored;
  if (std::filesystem::is_other(path, ignored)) throw Error("{} is not a regular file", path.string());
  try {
    return babel::parse_key_file(read_file(path, max_key_file_bytes));
  } catch (const std::invalid_argument& error) {
    throw Error("{}: {}", path.string(), error.what());
  }
}

bool ends_with_algorithm(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \t") + 1);
  return std::ranges::any_of(babel::mac_algorithms, [&](babel::MacAlgorithm algorithm) {
    return text.ends_with(std::string(to_string(algorithm)) + ':');
  });
}

}  // namespace

MacSettings read_mac_settings(const TomlTable& table, const std::filesystem::path& folder,
                              MacSettings settings) {
  if (const auto file = table.optional_string("key-file")) {
    settings.key_file = file->empty() ? "" : folder / *file;
    settings.key_names.clear();
  }
  if (table.has("keys")) {
    settings.key_names = table.strings("keys");
    if (settings.key_names.empty())
      throw table.error("keys", "name a key, or turn MAC off with key-file = \"\"");
  }
  babel::MacConfig& config = settings.config;
  config.verify = table.optional_boolean("mac-verify").value_or(config.verify);
  config.split_counters = table.optional_boolean("mac-split-counters").value_or(config.split_counters);
  config.window =
      static_cast<std::size_t>(table.optional_integer("mac-window", 1, 4096).value_or(config.window));
  config.challenge_interval =
      table.optional_duration("mac-challenge-interval").value_or(config.challenge_interval);
  config.reply_interval = table.optional_duration("mac-reply-interval").value_or(config.reply_interval);
  config.expiry = table.optional_duration("mac-expiry").value_or(config.expiry);
  try {
    validate(config);
  } catch (const std::invalid_argument& error) {
    throw table.error(error.what());
  }
  return settings;
}

void load_keys(MacSettings& settings) {
  if (settings.key_file.empty()) {
    if (!settings.key_names.empty()) throw Error("it has keys, but no key-file to take them from");
    return;
  }
  std::vector<babel::MacKey> keys = read_key_file(settings.key_file);
  for (const std::string& name : settings.key_names) {
    if (std::ranges::count(keys, name, &babel::MacKey::name) != 0) continue;
    throw Error("{} has no key with the name that is number {} in keys", settings.key_file.string(),
                &name - settings.key_names.data() + 1);
  }
  if (!settings.key_names.empty()) {
    std::erase_if(keys, [&](const babel::MacKey& key) {
      return std::ranges::count(settings.key_names, key.name()) == 0;
    });
  }
  settings.config.keys = std::move(keys);
  try {
    validate(settings.config);
  } catch (const std::invalid_argument& error) {
    throw Error("{}: {}; choose among them with keys", settings.key_file.string(), error.what());
  }
}

// A key is the word after an algorithm's name and a colon, or one with 32 hexadecimal digits that is no
// folder's.
std::string hide_keys(std::string_view message) {
  const auto in_word = [](unsigned char c) { return std::isalnum(c) != 0; };
  const auto is_digit = [](unsigned char c) { return std::isxdigit(c) != 0; };
  std::string shown;
  while (!message.empty()) {
    const std::size_t size = std::ranges::find_if_not(message, in_word) - message.begin();
    const std::string_view word = message.substr(0, std::max<std::size_t>(size, 1));
    message.remove_prefix(word.size());
    const bool is_long = std::ranges::count_if(word, is_digit) >= 32 && !message.starts_with('/');
    shown += size != 0 && (is_long || ends_with_algorithm(shown)) ? "[hidden]" : word;
  }
  return shown;
}

}  // namespace babelspec::daemon
