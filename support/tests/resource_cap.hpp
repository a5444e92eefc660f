#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <ctime>
#include <fstream>

namespace babelspec {

// While it lives, the process may take only so much more memory and CPU time. Past the first, allocations
// throw; past the second, the process is killed. Neither depends on how busy the machine is.
class ResourceCap {
 public:
  ResourceCap(std::size_t bytes, std::chrono::seconds cpu_time) {
    std::size_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const std::size_t mapped = pages * ::sysconf(_SC_PAGESIZE);
    // AddressSanitizer maps terabytes and holds on to freed memory, so there only time is capped.
    const bool sanitized = std::uint64_t{mapped} >> 40 != 0;
    memory_ = lower(RLIMIT_AS, sanitized ? RLIM_INFINITY : mapped + bytes);
    time_ = lower(RLIMIT_CPU, std::clock() / CLOCKS_PER_SEC + cpu_time.count() * (sanitized ? 10 : 1));
  }
  ResourceCap(const ResourceCap&) = delete;
  ResourceCap& operator=(const ResourceCap&) = delete;
  ~ResourceCap() {
    ::setrlimit(RLIMIT_AS, &memory_);
    ::setrlimit(RLIMIT_CPU, &time_);
  }

 private:
  // Returns the limit as it was.
  static rlimit lower(decltype(RLIMIT_AS) resource, rlim_t value) {
    rlimit old{};
    ::getrlimit(resource, &old);
    const rlimit lowered{std::min(value, old.rlim_cur), old.rlim_max};
    ::setrlimit(resource, &lowered);
    return old;
  }

  rlimit memory_{};
  rlimit time_{};
};

}  // namespace babelspec
