#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace babelspec {

// Throws Error if the file cannot be read or holds more than `limit` bytes.
std::string read_file(const std::filesystem::path& path, std::size_t limit);

// Readers see the old content or the new, never a part. Creates missing folders.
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
