#include "support/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "support/error.hpp"

namespace babelspec {

std::string read_file(const std::filesystem::path& path, std::size_t limit) {
  const std::string action = "read " + path.string();
  const Descriptor file(checked(::open(path.c_str(), O_RDONLY | O_CLOEXEC), action));
  std::string content;
  std::array<char, 16384> block;
  while (const auto size = checked(::read(file.get(), block.data(), block.size()), action)) {
    content.append(block.data(), size);
    if (content.size() > limit) throw Error("{} is larger than the limit of {} bytes", path.string(), limit);
  }
  return content;
}

Draft::Draft(const std::filesystem::path& path) : action_("write " + path.string()), destination_(path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) throw system_failure(action_, EISDIR);
  // Renaming over /dev/stdout or a named pipe would replace it, and likewise a symbolic link.
  if (!std::filesystem::is_other(path, error)) {
    if (const auto real = std::filesystem::canonical(path, error); !error) destination_ = real;
    if (destination_.has_parent_path()) {
      std::filesystem::create_directories(destination_.parent_path(), error);
      // For a file in the place of a folder, libc++ says only that it exists.
      if (error) throw system_failure(action_, error == std::errc::file_exists ? ENOTDIR : error.value());
    }
    draft_ = fmt::format("{}.{}.part", destination_.string(), ::gettid());
  }
  const auto& opened = draft_.empty() ? destination_ : draft_;
  file_ =
      Descriptor(checked(::open(opened.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), action_));
}

Draft::~Draft() {
  if (!draft_.empty()) ::unlink(draft_.c_str());
}

void Draft::commit() {
  checked(::close(file_.release()), action_);
  if (!draft_.empty()) checked(::rename(draft_.c_str(), destination_.c_str()), action_);
  draft_.clear();
}

void write_file(const std::filesystem::path& path, std::string_view content) {
  const std::string action = "write " + path.string();
  Draft draft(path);
  while (!content.empty()) {
    content.remove_prefix(checked(::write(draft.descriptor(), content.data(), content.size()), action));
  }
  draft.commit();
}

TemporaryFolder::TemporaryFolder() {
  std::string name = std::filesystem::temp_directory_path() / "babelspec-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw system_failure("create " + name);
  path_ = name;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace babelspec
