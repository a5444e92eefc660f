#pragma once

#include <sys/types.h>

#include <functional>
#include <set>
#include <string>

#include "support/descriptor.hpp"

namespace babelspec::daemon {

enum class StatusFormat : char { text = 't', json = 'j' };

// An abstract Unix socket. Its name belongs to the network namespace and vanishes with the process, so it
// also ensures that no second daemon takes the first one's kernel routes for stale ones.
class StatusSocket {
 public:
  StatusSocket();

  int descriptor() const { return listener_.get(); }

  // Answers one client from a child process, so that neither a large table nor a slow reader holds up
  // routing. Only root and the daemon's own user get an answer.
  void serve(const std::function<std::string(StatusFormat)>& render);
  // To be called on SIGCHLD.
  void reap();

 private:
  Descriptor listener_;
  std::set<pid_t> children_;
};

// Asks the daemon of this network namespace.
std::string query_status(StatusFormat format);

}  // namespace babelspec::daemon
