#pragma once

#include <optional>

#include "reference/daemon/babel_socket.hpp"
#include "reference/daemon/kernel_routes.hpp"
#include "reference/daemon/link_watcher.hpp"
#include "reference/daemon/status.hpp"
#include "reference/router/router.hpp"

namespace babelspec::daemon {

// An interface that the user named, whether or not it exists at present.
struct Interface {
  babel::InterfaceId id = 0;
  babel::InterfaceConfig config;
  InterfaceStatus status;
  unsigned index = 0;
  std::optional<BabelSocket> socket;  // Present while the router speaks on it.
  int last_send_error = 0;

  // Brings the router into line with what the kernel says; `link` is null if there is no such interface.
  // Throws Error if the socket cannot be opened, and is then out of use until the next call.
  void follow(const Link* link, babel::Router& router, KernelRoutes& routes);
  // After these two, the caller calls follow() or discards the interface.
  void reconfigure(const babel::InterfaceConfig& next, babel::Router& router);
  void shut_down(babel::Router& router);
  void set_state(const std::string& state);
};

}  // namespace babelspec::daemon
