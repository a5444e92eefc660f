#include "conformance/testbed/clock/census.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "conformance/testbed/speaker.hpp"

namespace babelspec::testbed {
namespace {

constexpr std::size_t max_threads = 200;

std::vector<int> numbered_entries(int parent, const std::string& path) {
  std::vector<int> numbers;
  const int folder = ::openat(parent, path.c_str(), O_DIRECTORY | O_CLOEXEC);
  DIR* listing = folder < 0 ? nullptr : ::fdopendir(folder);
  if (listing == nullptr) return numbers;  // The process has just ended.
  while (const dirent* entry = ::readdir(listing)) {
    if (const int number = std::atoi(entry->d_name); number > 1) numbers.push_back(number);
  }
  ::closedir(listing);
  return numbers;
}

struct ThreadStatus {
  char state = 'X';
  long user_ticks = 0;
  long system_ticks = 0;

  bool busy() const { return state == 'R' || state == 'D'; }
};

ThreadStatus read_status(const Descriptor& stat) {
  std::array<char, 256> text{};
  ThreadStatus status;
  if (::pread(stat.get(), text.data(), text.size() - 1, 0) <= 0) return status;
  // The fields follow the thread's name, which may hold anything.
  if (const char* fields = std::strrchr(text.data(), ')')) {
    std::sscanf(fields, ") %c %*d %*d %*d %*d %*d %*u %*u %*u %*u %*u %ld %ld", &status.state,
                &status.user_ticks, &status.system_ticks);
  }
  return status;
}

}  // namespace

Census::Census(int proc_folder)
    : proc_folder_(proc_folder),
      init_(checked(::openat(proc_folder, "1/stat", O_RDONLY | O_CLOEXEC), "watch the sandbox")) {}

bool Census::refresh() {
  std::map<int, Files> present;
  bool changed = false;
  for (const int process : numbered_entries(proc_folder_, ".")) {
    for (const int thread : numbered_entries(proc_folder_, fmt::format("{}/task", process))) {
      if (present.size() == max_threads) throw TargetFailure("started more than {} threads", max_threads);
      if (auto known = threads_.extract(thread)) {
        present.insert(std::move(known));
        continue;
      }
      const auto open = [&](const char* name) {
        const std::string path = fmt::format("{}/task/{}/{}", process, thread, name);
        Descriptor file(::openat(proc_folder_, path.c_str(), O_RDONLY | O_CLOEXEC));
        if (!file && errno == EMFILE) throw system_failure("watch the target's threads");
        return file;
      };
      present.emplace(thread, Files{open("stat"), open("schedstat")});
      changed = true;
    }
  }
  changed |= !threads_.empty();
  threads_ = std::move(present);
  return changed;
}

std::vector<int> Census::threads() const {
  std::vector<int> ids;
  ids.reserve(threads_.size());
  for (const auto& [thread, files] : threads_) ids.push_back(thread);
  return ids;
}

bool Census::is_busy(int thread) const { return read_status(threads_.at(thread).stat).busy(); }

bool Census::is_on_run_queue(int thread) const {
  const Descriptor file(
      ::openat(proc_folder_, fmt::format("{}/syscall", thread).c_str(), O_RDONLY | O_CLOEXEC));
  char first = 0;
  return file && ::read(file.get(), &first, 1) == 1 && first == 'r';  // Of "running".
}

bool Census::is_init_busy() const { return read_status(init_).busy(); }

std::uint64_t Census::turns(int thread) const {
  std::array<char, 80> text{};
  if (::pread(threads_.at(thread).schedstat.get(), text.data(), text.size() - 1, 0) <= 0) return 0;
  const char* last_field = std::strrchr(text.data(), ' ');
  return last_field != nullptr ? std::strtoull(last_field, nullptr, 10) : 0;
}

std::chrono::microseconds Census::cpu_time() const {
  long ticks = 0;
  for (const auto& [thread, files] : threads_) {
    const ThreadStatus status = read_status(files.stat);
    ticks += status.user_ticks + status.system_ticks;
  }
  return std::chrono::microseconds(ticks * 1'000'000 / ::sysconf(_SC_CLK_TCK));
}

}  // namespace babelspec::testbed
