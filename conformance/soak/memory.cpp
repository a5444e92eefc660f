#include "conformance/soak/memory.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace babelspec::soak {
namespace {

// The word after `label`, or nothing if the process has ended.
std::string field(const std::filesystem::path& file, const std::string& label) {
  std::ifstream stream(file);
  for (std::string word; stream >> word;) {
    if (word == label && stream >> word) return word;
  }
  return {};
}

bool is_descendant(std::string process) {
  const std::string self = std::to_string(::getpid());
  while (!process.empty() && process != self)
    process = field(std::filesystem::path("/proc") / process / "status", "PPid:");
  return process == self;
}

}  // namespace

std::optional<long> private_memory_of(const std::string& program) {
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    if (field(entry.path() / "status", "Name:") != program || !is_descendant(entry.path().filename()))
      continue;
    return std::stol(field(entry.path() / "smaps_rollup", "Anonymous:"));
  }
  return std::nullopt;
}

}  // namespace babelspec::soak
