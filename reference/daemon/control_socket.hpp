#pragma once

#include <deque>
#include <functional>
#include <future>
#include <list>
#include <string>
#include <vector>

#include "support/descriptor.hpp"

namespace babelspec::daemon {

enum class Command : char { status_text = 't', status_json = 'j', reload = 'r' };

// An abstract Unix socket. Its name belongs to the network namespace and vanishes with the process, so it
// also ensures that no second daemon takes the first one's kernel routes for stale ones.
class ControlSocket {
 public:
  // Runs on a thread of its own, so that neither a large table nor a slow reader holds up routing.
  // A child process would hold the daemon's sockets open behind its back.
  using Answer = std::function<std::string()>;

  ControlSocket();
  ControlSocket(const ControlSocket&) = delete;
  ControlSocket& operator=(const ControlSocket&) = delete;
  ~ControlSocket();

  // When one of these is readable, serve() has work to do.
  std::vector<int> descriptors() const;
  // Never waits. Only root and the daemon's own user are served.
  void serve(const std::function<Answer(Command)>& obey);

 private:
  struct Reply {
    Descriptor client;
    std::future<void> sent;
  };

  Descriptor listener_;
  std::deque<Descriptor> silent_;  // Clients whose command has yet to arrive, oldest first.
  std::list<Reply> replies_;
};

// Asks the daemon of this network namespace.
std::string ask_daemon(Command command);

}  // namespace babelspec::daemon
