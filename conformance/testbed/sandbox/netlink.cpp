#include "conformance/testbed/sandbox/netlink.hpp"

#include <sys/socket.h>

#include "support/error.hpp"

namespace babelspec::testbed {

int NetlinkRequest::ask(int socket, std::function<void(const nlmsghdr&)> on_reply) {
  checked(::send(socket, message_, message_->nlmsg_len, 0), "send a netlink request");
  const auto callback = [](const nlmsghdr* reply, void* data) {
    if (const auto& handler = *static_cast<decltype(on_reply)*>(data)) handler(*reply);
    return MNL_CB_OK;
  };
  int state = MNL_CB_OK;
  while (state == MNL_CB_OK) {
    const auto size = checked(::recv(socket, buffer_.data(), buffer_.size(), 0), "read a netlink reply");
    state = mnl_cb_run(buffer_.data(), size, 0, 0, callback, &on_reply);
  }
  return state == MNL_CB_ERROR ? errno : 0;
}

void NetlinkRequest::run(int socket, std::string_view action) {
  if (const int error = ask(socket)) throw system_failure(action, error);
}

}  // namespace babelspec::testbed
