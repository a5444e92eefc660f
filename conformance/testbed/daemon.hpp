#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "conformance/testbed/sandbox/file_system.hpp"
#include "conformance/testbed/target_file.hpp"

namespace babelspec::testbed {

// A target file's daemon, as found on this machine.
struct Daemon {
  TargetFile file;
  std::filesystem::path binary;
  std::filesystem::path root;  // Where its package is unpacked; empty if it is installed.
  std::string version;

  // What its scripts are run with, as NAME=VALUE.
  std::vector<std::string> environment(const std::vector<std::string>& interfaces = {}) const;
  // Where it may write, besides the usual places.
  Folders folders() const;
  // Its configuration, by file name. An extension that this version lacks is left off.
  std::map<std::string, std::string> files(Setup setup, const std::vector<std::string>& interfaces) const;
};

bool is_installed(const TargetFile& file);

// Locates the binary and asks it for its version.
Daemon find_daemon(const TargetFile& file, const std::optional<std::filesystem::path>& binary = {});

}  // namespace babelspec::testbed
