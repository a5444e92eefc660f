// Makes the namespaces, then serves as the init process of the PID namespace. See protocol.hpp.
// It is a program of its own because a process with threads cannot enter a new user namespace.

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/netlink.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <span>
#include <system_error>
#include <utility>

#include "conformance/testbed/clock/tracer/refusal.hpp"
#include "conformance/testbed/sandbox/file_system.hpp"
#include "conformance/testbed/sandbox/protocol.hpp"
#include "conformance/testbed/sandbox/scripts.hpp"
#include "support/descriptor.hpp"
#ifdef BABELSPEC_TRACER
#include "conformance/testbed/clock/tracer/tracer.hpp"
#endif

namespace babelspec::testbed {
namespace {

std::vector<int> handles(handle_count);  // Those of tunnels follow.

int& handle(Handle which) { return handles[static_cast<std::size_t>(which)]; }

// If the system call failed, tells the owner and exits.
int require(long result, const char* action) {
  if (result >= 0) return static_cast<int>(result);
  dprintf(control_descriptor, "cannot %s: %s", action, std::strerror(errno));
  _exit(1);
}

long write_to(const char* path, const char* text) {
  const int file = open(path, O_WRONLY | O_CLOEXEC);
  if (file < 0) return -1;
  const long written = write(file, text, std::strlen(text));
  close(file);
  return written;
}

void leave_terminal() {
  const int terminal = open("/dev/tty", O_RDWR | O_CLOEXEC);
  if (terminal < 0) return;
  ioctl(terminal, TIOCNOTTY);
  close(terminal);
}

// Root needs no user namespace, and its daemons can then change user as they like.
void gain_privilege() {
  if (unshare(CLONE_NEWNS) == 0) return;
  std::array<char, 32> user{};
  std::array<char, 32> group{};
  std::snprintf(user.data(), user.size(), "0 %u 1", geteuid());
  std::snprintf(group.data(), group.size(), "0 %u 1", getegid());
  require(unshare(CLONE_NEWUSER | CLONE_NEWNS), "create a user namespace");
  require(write_to("/proc/self/setgroups", "deny"), "set up a user namespace");
  require(write_to("/proc/self/uid_map", user.data()), "set up a user namespace");
  require(write_to("/proc/self/gid_map", group.data()), "set up a user namespace");
}

std::vector<std::string> values_of(std::string_view option, std::span<char*> arguments) {
  std::vector<std::string> values;
  for (std::size_t i = 1; i + 1 < arguments.size(); i += 2) {
    if (arguments[i] == option) values.emplace_back(arguments[i + 1]);
  }
  return values;
}

void enter_work_folder() {
  require(mkdir(work_folder, 0777), "create the work folder");
  require(chdir(work_folder), "enter the work folder");
  handle(Handle::work_folder) = require(open(".", O_DIRECTORY | O_CLOEXEC), "open the work folder");
  handle(Handle::proc_folder) = require(open("/proc", O_DIRECTORY | O_CLOEXEC), "open /proc");
}

void enter_new_network(Handle netlink, Handle packets, int protocol) {
  require(unshare(CLONE_NEWNET), "create a network namespace");
  handle(netlink) =
      require(socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), "open a netlink socket");
  handle(packets) = require(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, protocol), "open a packet socket");
}

void create_networks() {
  enter_new_network(Handle::outer_netlink, Handle::outer_packets, 0);
  handle(Handle::outer_namespace) = require(open("/proc/self/ns/net", O_CLOEXEC), "open a network namespace");
  require(write_to("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1"), "configure IPv6");
  // The queue of a link that has just come up is attached some time later.
  const int on = 1;
  require(setsockopt(handle(Handle::outer_packets), SOL_PACKET, PACKET_QDISC_BYPASS, &on, sizeof on),
          "bypass the queue");

  enter_new_network(Handle::inner_netlink, Handle::inner_packets, htons(ETH_P_ALL));
  for (const auto& [setting, value] : {std::pair{"/proc/sys/net/ipv6/conf/default/disable_ipv6", "0"},
                                       {"/proc/sys/net/ipv6/conf/default/accept_dad", "0"},
                                       {"/proc/sys/net/ipv6/conf/default/addr_gen_mode", "1"},
                                       {"/proc/sys/net/ipv6/conf/all/forwarding", "1"},
                                       {"/proc/sys/net/ipv4/conf/all/forwarding", "1"},
                                       {"/proc/sys/net/ipv4/conf/all/rp_filter", "0"},
                                       {"/proc/sys/net/ipv4/conf/default/rp_filter", "0"}}) {
    require(write_to(setting, value), "configure the sandbox's network");
  }
  // Few daemons read /sys, and containers often forbid this.
  mount("sysfs", "/sys", "sysfs", MS_RDONLY | MS_NOSUID | MS_NODEV | MS_NOEXEC, nullptr);
}

// A tun device belongs to the namespace in which this file was opened.
void open_tunnels(std::size_t count) {
  for (std::size_t i = 0; i < std::min(count, most_tunnels); ++i) {
    if (const int file = open("/dev/net/tun", O_RDWR | O_NONBLOCK | O_CLOEXEC); file >= 0)
      handles.push_back(file);
  }
}

void send_handles() {
  char ready = 0;
  iovec data{&ready, 1};
  alignas(cmsghdr) char control[CMSG_SPACE((handle_count + most_tunnels) * sizeof(int))]{};
  const std::size_t size = handles.size() * sizeof(int);
  const msghdr message{nullptr, 0, &data, 1, control, CMSG_SPACE(size), 0};
  cmsghdr* header = CMSG_FIRSTHDR(&message);
  *header = {CMSG_LEN(size), SOL_SOCKET, SCM_RIGHTS};
  std::memcpy(CMSG_DATA(header), handles.data(), size);
  require(sendmsg(control_descriptor, &message, MSG_NOSIGNAL), "hand over the sandbox");
}

void tell(const Report& report) { send(control_descriptor, &report, sizeof report, MSG_NOSIGNAL); }

void tell_running() { send(control_descriptor, "", 1, MSG_NOSIGNAL); }

std::optional<Request> next_request() {
  Request request{};
  return recv(control_descriptor, &request, sizeof request, 0) == sizeof request ? std::optional(request)
                                                                                 : std::nullopt;
}

void run_in_real_time(int children) {
  const auto launch = [](const std::function<void()>& exec) {
    const pid_t child = require(fork(), "start a script");
    if (child == 0) exec();
    return child;
  };
  Scripts scripts(launch, [] {
    while (wait(nullptr) > 0) continue;
  });
  tell_running();

  std::array<pollfd, 2> events{{{control_descriptor, POLLIN, 0}, {children, POLLIN, 0}}};
  while (poll(events.data(), events.size(), -1) > 0) {
    if (events[1].revents == 0) {
      const auto request = next_request();
      if (!request) return;
      scripts.obey(*request);
      continue;
    }
    signalfd_siginfo signal{};
    require(read(children, &signal, sizeof signal), "watch for children");
    int status = 0;
    for (pid_t child = 0; (child = waitpid(-1, &status, WNOHANG)) > 0;) {
      if (const auto report = scripts.ended(child, status)) tell(*report);
    }
  }
}

void run_in_virtual_time([[maybe_unused]] const Descriptor& clock_file, [[maybe_unused]] int children) {
  tell_running();
  // The owner waits only for the answer to a request.
  std::optional<Request> request = next_request();
  if (!request) return;
  try {
#ifdef BABELSPEC_TRACER
    for (tracer::Tracer tracer(clock_file, children); request; request = next_request())
      tell(tracer.take_turn(*request));
#else
    throw tracer::Refusal("there is none for this processor");
#endif
  } catch (const tracer::Refusal& refusal) {
    Report report{Report::refused};
    std::snprintf(report.reason.data(), report.reason.size(), "%s", refusal.what());
    tell(report);
  }
}

// Returns when the owner is gone. The kernel then kills every process in here.
void supervise() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGCHLD);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  const int children = require(signalfd(-1, &signals, SFD_CLOEXEC), "watch for children");

  char go = 0;
  if (read(control_descriptor, &go, 1) != 1) return;
  const Descriptor clock_file(open(clock_file_name, O_RDWR | O_CLOEXEC));
  clock_file ? run_in_virtual_time(clock_file, children) : run_in_real_time(children);
}

}  // namespace
}  // namespace babelspec::testbed

int main(int argc, char** argv) {
  using namespace babelspec::testbed;
  if (fcntl(control_descriptor, F_SETFD, FD_CLOEXEC) != 0) {
    std::fputs("This program is a part of babelspec, which starts it.\n", stderr);
    return 2;
  }
  leave_terminal();
  gain_privilege();
  require(unshare(CLONE_NEWPID | CLONE_NEWIPC), "create PID and IPC namespaces");
  const pid_t init = require(fork(), "start the sandbox");
  if (init != 0) {
    close(control_descriptor);
    return waitpid(init, nullptr, 0) == init ? 0 : 1;
  }
  const std::span arguments(argv, argc);
  try {
    mount_file_system({values_of(scratch_option, arguments), values_of(writable_option, arguments)});
  } catch (const std::system_error& error) {
    dprintf(control_descriptor, "%s", error.what());
    return 1;
  }
  enter_work_folder();
  create_networks();
  for (const std::string& count : values_of(tunnels_option, arguments)) open_tunnels(std::stoul(count));
  send_handles();
  supervise();
  // The handles are closed here, after the owner's copies, as the last close of a packet socket is slow.
  return 0;
}
