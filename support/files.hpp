#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

namespace babelspec {

// Throws Error if the file cannot be read or holds more than `limit` bytes.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

// A file that takes its place on commit(), so readers see the old content or the new, never a part.
// Missing folders are created. A device or a named pipe is written to directly.
class Draft {
 public:
  explicit Draft(const std::filesystem::path& path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  int descriptor() const { return file_.get(); }
  void commit();

 private:
  std::string action_;
  std::filesystem::path destination_;
  std::filesystem::path draft_;  // Empty unless there is one to rename.
  Descriptor file_;
};

// Writes a whole Draft.
void write_file(const std::filesystem::path& path, std::string_view content);

// A fresh folder that is removed, with its content, on destruction.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace babelspec
