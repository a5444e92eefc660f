#include "conformance/lab/netns/launcher.hpp"

#include <fcntl.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <csignal>

#include "conformance/testbed/sandbox/sandbox.hpp"
#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::lab {
namespace {

// Names go into configuration files and shell scripts as they are.
void check_interface(const std::string& name) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.'; };
  if (!std::ranges::all_of(name, plain)) {
    throw Error("\"{}\" has characters other than letters, digits, dots, hyphens and underscores", name);
  }
  if (::if_nametoindex(name.c_str()) == 0) throw Error("this network namespace has no interface {}", name);
}

sigset_t block_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGTERM, SIGINT, SIGCHLD}) sigaddset(&signals, signal);
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

// Waits for `child`, passing on requests to stop. After one, any ending is a good one.
testbed::Ending await(pid_t child, const sigset_t& signals) {
  for (bool asked = false;;) {
    const int signal = ::sigwaitinfo(&signals, nullptr);
    if (signal == SIGTERM || signal == SIGINT) asked = ::kill(child, SIGTERM) == 0;
    int status = 0;
    for (pid_t ended = 0; (ended = ::waitpid(-1, &status, WNOHANG)) > 0;) {
      if (ended == child) return {asked ? 0 : status};
    }
  }
}

void enter_work_folder(const testbed::Folders& folders) {
  checked(::unshare(CLONE_NEWNS), "create a mount namespace");
  testbed::mount_file_system(folders);
  std::filesystem::create_directory(testbed::work_folder);
  std::filesystem::current_path(testbed::work_folder);
}

[[noreturn]] void exec_start_script(std::vector<std::string> environment, const sigset_t& signals) {
  const char* const path = std::getenv("PATH");
  environment.push_back(fmt::format("PATH=/usr/sbin:/usr/bin:/sbin:/bin:{}", path != nullptr ? path : ""));
  for (std::string& variable : environment) ::putenv(variable.data());
  ::sigprocmask(SIG_UNBLOCK, &signals, nullptr);
  ::execl("/bin/sh", "sh", "-e", testbed::script_name, nullptr);
  throw system_failure("run /bin/sh");
}

}  // namespace

void launch(const testbed::Daemon& daemon, const testbed::Setup& setup,
            const std::vector<std::string>& interfaces) {
  std::ranges::for_each(interfaces, check_interface);
  const auto files = daemon.files(setup, interfaces);
  const sigset_t signals = block_signals();
  std::array<int, 2> ends{};
  checked(::pipe2(ends.data(), O_CLOEXEC), "create a pipe");
  const Descriptor lifeline(ends[0]);
  Descriptor held_by_parent(ends[1]);
  checked(::unshare(CLONE_NEWPID), "create a PID namespace, which needs root or a user namespace");

  if (const pid_t init = checked(::fork(), "fork"); init != 0) {
    // The init process has said what went wrong, if anything did.
    ::_exit(await(init, signals).succeeded() ? 0 : 2);
  }
  // This is the namespace's init process. When it ends, the kernel kills all the others.
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  held_by_parent = {};
  if (pollfd parent{lifeline.get(), POLLIN, 0}; ::poll(&parent, 1, 0) != 0) return;

  enter_work_folder(daemon.folders());
  for (const auto& [name, content] : files) write_file(name, content);
  write_file(testbed::script_name, daemon.file.start);
  const pid_t script = checked(::fork(), "fork");
  if (script == 0) exec_start_script(daemon.environment(interfaces), signals);
  const testbed::Ending ending = await(script, signals);
  if (!ending.succeeded()) throw Error("{} {}", daemon.file.name, to_string(ending));
}

}  // namespace babelspec::lab
