#include "conformance/testbed/sandbox/scripts.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>

namespace babelspec::testbed {

Scripts::Scripts(Launch launch, std::function<void()> reap_all)
    : launch_(std::move(launch)), reap_all_(std::move(reap_all)) {
  main_ = start(script_name);
}

pid_t Scripts::start(const char* script) const {
  return launch_([&] {
    sigset_t none;
    sigemptyset(&none);
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
    const rlimit no_core{0, 0};
    ::setrlimit(RLIMIT_CORE, &no_core);
    if (main_ != 0) ::setenv("PID", std::to_string(main_).c_str(), 1);
    ::execl("/bin/sh", "sh", "-e", script, nullptr);
    std::perror("/bin/sh");
    ::_exit(127);
  });
}

void Scripts::obey(Request request) {
  if (request == Request::reload) {
    reload_ = start(reload_script_name);
  } else if (request == Request::terminate && main_ != 0) {
    ::kill(main_, SIGTERM);
  } else if (request == Request::kill_all && ::getpid() == 1) {
    main_ = reload_ = 0;
    ::kill(-1, SIGKILL);  // All the others in this PID namespace.
    reap_all_();
  } else if (request == Request::start_again) {
    main_ = start(script_name);
  }
}

std::optional<Report> Scripts::ended(pid_t process, int status) {
  if (process != main_ && process != reload_) return std::nullopt;
  const Report report{process == main_ ? Report::ended : Report::reloaded, status};
  (process == main_ ? main_ : reload_) = 0;
  return report;
}

}  // namespace babelspec::testbed
