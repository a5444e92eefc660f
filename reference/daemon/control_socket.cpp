#include "reference/daemon/control_socket.hpp"

#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>

#include <array>

#include "reference/daemon/log.hpp"
#include "support/error.hpp"

namespace babelspec::daemon {
namespace {

constexpr sockaddr_un control_address{AF_UNIX, "\0babelref"};
constexpr socklen_t control_address_size = offsetof(sockaddr_un, sun_path) + sizeof "babelref";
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

void send_answer(int client, ControlSocket::Answer answer) {
  limit_waiting(client);
  try {
    const std::string text = std::exchange(answer, {})() + end_of_answer;
    for (std::string_view rest = text; !rest.empty();) {
      const ssize_t sent = ::send(client, rest.data(), rest.size(), MSG_NOSIGNAL);
      if (sent <= 0 && errno != EINTR) break;
      rest.remove_prefix(std::max<ssize_t>(sent, 0));
    }
  } catch (const std::exception& error) {
    log("cannot answer a client: {}", error.what());
  }
  ::shutdown(client, SHUT_RDWR);
}

}  // namespace

ControlSocket::ControlSocket()
    : listener_(checked(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "open a socket")) {
  if (::bind(listener_.get(), reinterpret_cast<const sockaddr*>(&control_address), control_address_size) <
      0) {
    if (errno == EADDRINUSE) throw Error("another babelref is running in this network namespace");
    throw system_failure("bind the control socket");
  }
  checked(::listen(listener_.get(), max_clients), "listen on the control socket");
}

// The threads then end, and the futures wait for them.
ControlSocket::~ControlSocket() {
  for (const Reply& reply : replies_) ::shutdown(reply.client.get(), SHUT_RDWR);
}

std::vector<int> ControlSocket::descriptors() const {
  std::vector<int> all{listener_.get()};
  for (const Descriptor& client : silent_) all.push_back(client.get());
  return all;
}

void ControlSocket::serve(const std::function<Answer(Command)>& obey) {
  replies_.remove_if([](const Reply& reply) {
    return reply.sent.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  Descriptor newcomer(::accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
  if (newcomer && is_trusted(newcomer.get())) silent_.push_back(std::move(newcomer));
  if (silent_.size() > max_clients) silent_.pop_front();

  for (Descriptor& client : std::exchange(silent_, {})) {
    Command command{};
    const ssize_t size = ::recv(client.get(), &command, sizeof command, MSG_DONTWAIT);
    if (size < 0 && errno == EAGAIN) {
      silent_.push_back(std::move(client));
      continue;
    }
    if (size <= 0 || replies_.size() >= max_clients) continue;
    Answer answer = obey(command);
    try {
      auto sent = std::async(std::launch::async, send_answer, client.get(), std::move(answer));
      replies_.push_back({std::move(client), std::move(sent)});
    } catch (const std::system_error& error) {
      log("cannot answer a client: {}", error.what());
    }
  }
}

std::string ask_daemon(Command command) {
  const Descriptor socket(checked(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "open a socket"));
  limit_waiting(socket.get());
  if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&control_address), control_address_size) <
      0) {
    if (errno == ECONNREFUSED) throw Error("no babelref is running in this network namespace");
    throw system_failure("reach the daemon");
  }
  ::send(socket.get(), &command, sizeof command, MSG_NOSIGNAL);
  std::string answer;
  std::array<char, 65536> chunk{};
  while (const ssize_t size = ::recv(socket.get(), chunk.data(), chunk.size(), 0)) {
    if (size > 0) {
      answer.append(chunk.data(), size);
    } else if (errno == EAGAIN) {
      throw Error("the daemon did not answer within a minute");
    } else if (errno != EINTR) {  // As after this process was suspended.
      break;
    }
  }
  if (answer.empty()) {
    throw Error("the daemon hung up: it answers only root and its own user, {} at a time", max_clients);
  }
  if (!answer.ends_with(end_of_answer)) throw Error("the daemon's answer was cut short");
  answer.pop_back();
  return answer;
}

}  // namespace babelspec::daemon
