#include "conformance/testbed/clock/tracer/proc.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/syscall.h>

#include <array>
#include <cstdlib>

#include "conformance/testbed/clock/tracer/refusal.hpp"

namespace babelspec::testbed::tracer {

Descriptor open_proc(pid_t thread, const std::string& name) {
  // Outside task/, some files sum over the whole process.
  const std::string id = std::to_string(thread);
  return Descriptor(::open(("/proc/" + id + "/task/" + id + "/" + name).c_str(), O_RDONLY | O_CLOEXEC));
}

std::string read_proc(const Descriptor& file) {
  std::array<char, 4096> text;
  const ssize_t size = ::pread(file.get(), text.data(), text.size(), 0);
  return {text.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
}

std::uint64_t proc_field(const std::string& text, std::string_view key, int base) {
  const std::size_t line = text.find("\n" + std::string(key));
  return line == std::string::npos ? 0 : std::strtoull(&text[line + 1 + key.size()], nullptr, base);
}

std::vector<int> numbered_entries(const std::string& folder) {
  std::vector<int> numbers;
  DIR* listing = ::opendir(folder.c_str());
  if (listing == nullptr) return numbers;
  while (const dirent* entry = ::readdir(listing)) {
    if (entry->d_name[0] >= '0' && entry->d_name[0] <= '9') numbers.push_back(std::atoi(entry->d_name));
  }
  ::closedir(listing);
  return numbers;
}

bool has_signal(pid_t thread, std::string_view set, int signal) {
  return (proc_field(read_proc(open_proc(thread, "status")), set, 16) >> (signal - 1) & 1) != 0;
}

Descriptor borrow_descriptor(pid_t thread, pid_t process, int descriptor) {
  // Only since Linux 6.9 can the thread itself be named. That matters if the first thread has ended.
  constexpr int pidfd_thread = O_EXCL;
  Descriptor owner(static_cast<int>(::syscall(SYS_pidfd_open, thread, pidfd_thread)));
  if (!owner) owner = Descriptor(static_cast<int>(::syscall(SYS_pidfd_open, process, 0)));
  Descriptor borrowed(owner ? static_cast<int>(::syscall(SYS_pidfd_getfd, owner.get(), descriptor, 0)) : -1);
  if (!borrowed && (errno == ENOSYS || errno == EPERM)) throw Refusal::forbidden("pidfd_getfd");
  return borrowed;
}

}  // namespace babelspec::testbed::tracer
