#pragma once

// An interface's MAC settings (RFC 8967). Keys stay out of the configuration, which people paste and share.

#include <filesystem>
#include <string>
#include <vector>

#include "reference/mac/authenticator.hpp"
#include "support/toml_file.hpp"

namespace babelspec::daemon {

struct MacSettings {
  std::filesystem::path key_file;      // If empty, the interface does not authenticate.
  std::vector<std::string> key_names;  // If empty, all of the file's.
  babel::MacConfig config;             // Without keys until load_keys().
};

// Returns `settings` with the changes that the table asks for. A relative path starts from `folder`.
MacSettings read_mac_settings(const TomlTable& table, const std::filesystem::path& folder,
                              MacSettings settings);

// Throws Error if the file cannot be read, is malformed, or lacks a key that is named.
void load_keys(MacSettings& settings);

// A message may quote a key that was put in the wrong place. This hides whatever looks like one.
std::string hide_keys(std::string_view message);

}  // namespace babelspec::daemon
