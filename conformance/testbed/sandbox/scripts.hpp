#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>

#include "conformance/testbed/sandbox/protocol.hpp"

namespace babelspec::testbed {

// The processes that the sandbox's init starts, on either clock.
class Scripts {
 public:
  // Forks a process that calls its argument.
  using Launch = std::function<pid_t(const std::function<void()>&)>;

  // Starts the main script. `reap_all` returns once this process has no child.
  Scripts(Launch launch, std::function<void()> reap_all);

  void obey(Request request);
  // What the owner is to be told of that, if anything.
  std::optional<Report> ended(pid_t process, int status);

 private:
  pid_t start(const char* script) const;

  Launch launch_;
  std::function<void()> reap_all_;
  pid_t main_ = 0;
  pid_t reload_ = 0;
};

}  // namespace babelspec::testbed
