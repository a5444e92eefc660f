#include "conformance/testbed/sandbox/sandbox.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <deque>

#include "conformance/testbed/sandbox/installation.hpp"
#include "support/error.hpp"

namespace babelspec::testbed {
namespace {

// The kernel takes tens of milliseconds to dismantle a sandbox, all of it idle. A thread lets a few of
// them die in the background, and waits for the rest when it ends.
class Undertaker {
 public:
  ~Undertaker() { wait_until_at_most(0); }

  void bury(pid_t process) {
    dying_.push_back(process);
    wait_until_at_most(4);
  }

 private:
  void wait_until_at_most(std::size_t count) {
    for (; dying_.size() > count; dying_.pop_front()) ::waitpid(dying_.front(), nullptr, 0);
  }

  std::deque<pid_t> dying_;
};

std::vector<std::string> sandbox_environment(std::vector<std::string> environment) {
  const auto inherited = [](const char* name) {
    return std::string(std::getenv(name) ? std::getenv(name) : "");
  };
  environment.push_back("PATH=/usr/sbin:/usr/bin:/sbin:/bin:" + inherited("PATH"));
  // A sanitised daemon would refuse to start behind a script's own LD_PRELOAD.
  environment.push_back("ASAN_OPTIONS=verify_asan_link_order=0:" + inherited("ASAN_OPTIONS"));
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view name(*entry, std::strcspn(*entry, "=") + 1);
    const auto same_name = [&](const std::string& given) { return given.starts_with(name); };
    if (std::ranges::none_of(environment, same_name)) environment.emplace_back(*entry);
  }
  return environment;
}

std::vector<std::string> sandbox_command(const Folders& folders, std::size_t tunnels) {
  std::vector<std::string> command{helper_path("babelspec-sandbox"), tunnels_option, std::to_string(tunnels)};
  for (const std::string& folder : folders.scratch) command.insert(command.end(), {scratch_option, folder});
  for (const std::string& folder : folders.writable) command.insert(command.end(), {writable_option, folder});
  return command;
}

std::vector<char*> pointers_to(std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

// A process answers for the children that it has buried. The init process's own time is the testbed's.
void add_activity(Sandbox::Activity& activity, int proc_folder, const std::string& process) {
  const Descriptor stat(::openat(proc_folder, (process + "/stat").c_str(), O_RDONLY | O_CLOEXEC));
  std::array<char, 512> text{};
  if (::read(stat.get(), text.data(), text.size() - 1) <= 0) return;
  char state = 'X';
  std::array<long, 4> ticks{};
  // The fields follow the process's name, which may hold anything.
  if (const char* fields = std::strrchr(text.data(), ')')) {
    std::sscanf(fields, ") %c %*d %*d %*d %*d %*d %*u %*u %*u %*u %*u %ld %ld %ld %ld", &state, ticks.data(),
                &ticks[1], &ticks[2], &ticks[3]);
  }
  const long total = (process == "1" ? 0 : ticks[0] + ticks[1]) + ticks[2] + ticks[3];
  activity.cpu_time += std::chrono::microseconds(total * 1'000'000 / ::sysconf(_SC_CLK_TCK));
  activity.busy |= state == 'R' || state == 'D';
}

pid_t spawn_sandbox(std::vector<std::string> command, std::vector<std::string> environment, int control,
                    int output) {
  const std::string& program = command.front();
  const std::vector<char*> arguments = pointers_to(command);
  const std::vector<char*> variables = pointers_to(environment);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&actions, control, control_descriptor);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addclosefrom_np(&actions, control_descriptor + 1);
  // In a process group of its own, Ctrl-C does not reach the daemon, where it would look like a crash.
  // A session of its own would also get a scheduler's share of its own, and escape `nice`.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF);

  pid_t process = -1;
  const int error =
      posix_spawn(&process, program.c_str(), &actions, &attributes, arguments.data(), variables.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw system_failure("run " + program, error);
  return process;
}

}  // namespace

bool Ending::crashed() const { return WIFSIGNALED(wait_status) && WTERMSIG(wait_status) != SIGTERM; }

std::string to_string(Ending ending) {
  if (WIFSIGNALED(ending.wait_status)) {
    const int signal = WTERMSIG(ending.wait_status);
    return fmt::format("was killed by signal {} ({})", signal, ::strsignal(signal));
  }
  return fmt::format("exited with status {}", WEXITSTATUS(ending.wait_status));
}

std::string quote_log(std::string_view log) {
  std::string lines;
  for (int count = 0; count < 12 && !log.empty();) {
    const std::size_t start = log.rfind('\n') + 1;
    if (start < log.size()) {
      lines.insert(0, fmt::format("\n  | {}", log.substr(start, 300)));
      ++count;
    }
    log = log.substr(0, std::max<std::size_t>(start, 1) - 1);
  }
  return lines.empty() ? ". It printed nothing" : ". Its log ends:" + lines;
}

Sandbox::Sandbox(const std::vector<std::string>& environment, const Folders& folders, std::size_t tunnels) {
  std::array<int, 2> ends{};
  checked(::socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()), "create a socket pair");
  control_ = Descriptor(ends[0]);
  Descriptor far_control(ends[1]);
  checked(::pipe2(ends.data(), O_CLOEXEC), "create a pipe");
  output_ = Descriptor(ends[0]);
  const Descriptor far_output(ends[1]);
  checked(::fcntl(output_.get(), F_SETFL, O_NONBLOCK), "configure a pipe");

  process_ = spawn_sandbox(sandbox_command(folders, tunnels), sandbox_environment(environment),
                           far_control.get(), far_output.get());
  far_control = {};
  try {
    receive_handles();
  } catch (const Error&) {
    end();
    throw;
  }
}

Sandbox::~Sandbox() { end(); }

void Sandbox::end() {
  handles_ = {};
  tunnels_.clear();
  control_ = {};
  thread_local Undertaker undertaker;
  undertaker.bury(process_);
}

void Sandbox::receive_handles() {
  std::array<char, 256> text{};
  iovec data{text.data(), text.size() - 1};
  std::array<int, handle_count + most_tunnels> received{};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof received)];
  msghdr message{nullptr, 0, &data, 1, control, sizeof control, 0};
  checked(::recvmsg(control_.get(), &message, MSG_CMSG_CLOEXEC), "talk to the sandbox");

  const cmsghdr* header = CMSG_FIRSTHDR(&message);
  const std::size_t count = header == nullptr ? 0 : (header->cmsg_len - CMSG_LEN(0)) / sizeof(int);
  if (count != 0) std::memcpy(received.data(), CMSG_DATA(header), count * sizeof(int));
  for (std::size_t i = 0; i < count; ++i)
    (i < handle_count ? handles_[i] : tunnels_.emplace_back()) = Descriptor(received[i]);
  if ((message.msg_flags & MSG_CTRUNC) != 0)
    throw Error("too many open files; lower --jobs or raise ulimit -n");
  if (count >= handle_count) return;
  if (text[0] == '\0') throw Error("the sandbox did not start{}", quote_log(log()));
  throw Error(
      "{}.\nDaemons run in namespaces of their own. Run babelspec as root (in a container, with "
      "--privileged), or "
      "allow user namespaces: sysctl kernel.unprivileged_userns_clone=1 user.max_user_namespaces=10000, and "
      "on "
      "Ubuntu kernel.apparmor_restrict_unprivileged_userns=0",
      text.data());
}

Descriptor Sandbox::take_tunnel() {
  if (tunnels_.empty()) return {};
  Descriptor tunnel = std::move(tunnels_.back());
  tunnels_.pop_back();
  return tunnel;
}

Descriptor Sandbox::add_file(const std::string& name, std::string_view content) {
  const std::string action = "write " + name + " in the sandbox";
  Descriptor file(checked(::openat(get(Handle::work_folder), name.c_str(),
                                   O_RDWR | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0644),
                          action));
  while (!content.empty())
    content.remove_prefix(checked(::write(file.get(), content.data(), content.size()), action));
  return file;
}

void Sandbox::run(const std::string& script) {
  add_file(script_name, script);
  std::array<char, 256> reply{};
  checked(::send(control_.get(), reply.data(), 1, MSG_NOSIGNAL), "talk to the sandbox");
  if (::recv(control_.get(), reply.data(), reply.size() - 1, 0) != 1) {
    throw Error("the sandbox could not run its script: {}", reply.data());
  }
}

void Sandbox::ask(Request request) {
  if (request == Request::reload) reload_ending_.reset();
  if (request == Request::kill_all) reload_ending_ = Ending{};
  if (request == Request::start_again) ending_.reset();
  checked(::send(control_.get(), &request, sizeof request, MSG_NOSIGNAL), "talk to the sandbox");
}

std::optional<Report> Sandbox::await_report(std::chrono::microseconds limit) {
  const auto deadline = std::chrono::steady_clock::now() + limit;
  for (;;) {
    const auto left =
        std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    std::array<pollfd, 2> events{{{control_.get(), POLLIN, 0}, {output_.get(), POLLIN, 0}}};
    ::poll(events.data(), events.size(), static_cast<int>(std::max<std::int64_t>(left.count(), 0)));
    if (events[1].revents != 0) read_output();
    if (events[0].revents != 0) break;
    if (left.count() <= 0) return std::nullopt;
  }
  Report report;
  if (::recv(control_.get(), &report, sizeof report, 0) != sizeof report)
    throw Error("the sandbox was killed");
  if (report.kind == Report::ended) ending_ = Ending{static_cast<int>(report.value)};
  if (report.kind == Report::reloaded) reload_ending_ = Ending{static_cast<int>(report.value)};
  return report;
}

std::optional<Ending> Sandbox::wait(std::chrono::microseconds limit) {
  if (!ending_) await_report(limit);
  return ending_;
}

Sandbox::Activity Sandbox::activity() const {
  const int proc_folder = get(Handle::proc_folder);
  DIR* listing =
      ::fdopendir(checked(::openat(proc_folder, ".", O_DIRECTORY | O_CLOEXEC), "watch the sandbox"));
  if (listing == nullptr) throw system_failure("watch the sandbox");
  Activity activity;
  while (const dirent* entry = ::readdir(listing)) {
    if (std::atoi(entry->d_name) > 0) add_activity(activity, proc_folder, entry->d_name);
  }
  ::closedir(listing);
  return activity;
}

// One read takes all that the pipe holds, so a script that prints without end cannot hold the caller.
void Sandbox::read_output() {
  std::array<char, 1 << 16> block;
  const ssize_t size = ::read(output_.get(), block.data(), block.size());
  if (size <= 0) return;
  printed_ += size;
  log_.append(block.data(), size);
  if (log_.size() > log_limit) log_.erase(0, log_.size() - log_limit);
}

std::string Sandbox::log() {
  read_output();
  return log_;
}

}  // namespace babelspec::testbed
