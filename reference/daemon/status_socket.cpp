#include "reference/daemon/status_socket.hpp"

#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include <array>

#include "support/error.hpp"

namespace babelspec::daemon {
namespace {

constexpr sockaddr_un status_address{AF_UNIX, "\0babelref"};
constexpr socklen_t status_address_size = offsetof(sockaddr_un, sun_path) + sizeof "babelref";
constexpr std::size_t max_clients = 16;
constexpr char end_of_answer = '\0';  // Tells a whole answer from one that was cut short.

void limit_waiting(int socket) {
  constexpr timeval patience{.tv_sec = 60};
  ::setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
  ::setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
}

bool is_trusted(int client) {
  ucred peer{};
  socklen_t size = sizeof peer;
  return ::getsockopt(client, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
         (peer.uid == 0 || peer.uid == ::geteuid());
}

[[noreturn]] void answer_and_exit(int client,
                                  const std::function<std::string(StatusFormat)>& render) noexcept {
  // The daemon's sockets must not outlive it in here.
  ::dup2(client, STDIN_FILENO);
  ::closefrom(STDERR_FILENO + 1);
  limit_waiting(STDIN_FILENO);
  StatusFormat format{};
  if (::recv(STDIN_FILENO, &format, sizeof format, 0) == sizeof format) {
    const std::string answer = render(format) + end_of_answer;
    for (std::string_view rest = answer; !rest.empty();) {
      const ssize_t sent = ::send(STDIN_FILENO, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (sent <= 0) break;
      rest.remove_prefix(sent);
    }
  }
  ::_exit(0);
}

}  // namespace

StatusSocket::StatusSocket()
    : listener_(checked(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "open a socket")) {
  if (::bind(listener_.get(), reinterpret_cast<const sockaddr*>(&status_address), status_address_size) < 0) {
    if (errno == EADDRINUSE) throw Error("another babelref is running in this network namespace");
    throw system_failure("bind the status socket");
  }
  checked(::listen(listener_.get(), max_clients), "listen on the status socket");
}

void StatusSocket::serve(const std::function<std::string(StatusFormat)>& render) {
  const Descriptor client(::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
  if (!client || !is_trusted(client.get()) || children_.size() >= max_clients) return;
  const pid_t child = ::fork();
  if (child == 0) answer_and_exit(client.get(), render);
  if (child > 0) children_.insert(child);
}

void StatusSocket::reap() {
  std::erase_if(children_, [](pid_t child) { return ::waitpid(child, nullptr, WNOHANG) != 0; });
}

std::string query_status(StatusFormat format) {
  const Descriptor socket(checked(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "open a socket"));
  limit_waiting(socket.get());
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&status_address), status_address_size) < 0) {
    if (errno == ECONNREFUSED) throw Error("no babelref is running in this network namespace");
    throw system_failure("reach the daemon");
  }
  ::send(socket.get(), &format, sizeof format, MSG_NOSIGNAL);
  std::string answer;
  std::array<char, 65536> chunk{};
  ssize_t size = 0;
  while ((size = ::recv(socket.get(), chunk.data(), chunk.size(), 0)) > 0) answer.append(chunk.data(), size);
  if (size < 0 && errno == EAGAIN) throw Error("the daemon did not answer within a minute");
  if (answer.empty()) {
    throw Error("the daemon hung up: it answers only root and its own user, {} at a time", max_clients);
  }
  if (!answer.ends_with(end_of_answer)) throw Error("the daemon's answer was cut short");
  answer.pop_back();
  return answer;
}

}  // namespace babelspec::daemon
