#include "support/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "support/descriptor.hpp"
#include "support/error.hpp"

namespace babelspec {
namespace {

void write_all(const std::filesystem::path& path, std::string_view content, const std::string& action) {
  Descriptor file(checked(::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), action));
  while (!content.empty()) {
    content.remove_prefix(checked(::write(file.get(), content.data(), content.size()), action));
  }
  checked(::close(file.release()), action);
}

}  // namespace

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

void write_file(const std::filesystem::path& path, std::string_view content) {
  const std::string action = "write " + path.string();
  std::error_code error;
  // Renaming over /dev/stdout or a named pipe would replace it.
  if (std::filesystem::is_other(path, error)) return write_all(path, content, action);

  auto destination = std::filesystem::canonical(path, error);  // Keeps a symbolic link intact.
  if (error) destination = path;
  if (destination.has_parent_path()) {
    std::filesystem::create_directories(destination.parent_path(), error);
    if (error) throw system_failure(action, error.value());
  }
  const std::string draft = fmt::format("{}.{}.part", destination.string(), ::gettid());
  try {
    write_all(draft, content, action);
    checked(::rename(draft.c_str(), destination.c_str()), action);
  } catch (const Error&) {
    ::unlink(draft.c_str());
    throw;
  }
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
