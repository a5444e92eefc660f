#pragma once

#include <libmnl/libmnl.h>

#include <functional>
#include <memory>
#include <optional>

#include "reference/wire/address.hpp"

namespace babelspec::daemon {

// A routing netlink socket. The kernel has answered a request by the time send() returns, so no call waits.
class Netlink {
 public:
  using Visitor = std::function<void(const nlmsghdr&)>;

  explicit Netlink(unsigned groups = 0);

  int descriptor() const { return mnl_socket_get_fd(socket_.get()); }

  void send(babel::ByteView messages);
  // Visits every message that has arrived. Returns false if some were lost.
  bool receive(const Visitor& visit);
  // Visits a whole table. Returns false if it changed meanwhile, so that entries may be missing.
  bool dump(std::uint16_t type, std::size_t header_size, const Visitor& visit);

 private:
  std::unique_ptr<mnl_socket, int (*)(mnl_socket*)> socket_;
  babel::Bytes buffer_;
};

template <typename Header>
const Header& header_of(const nlmsghdr& message) {
  return *static_cast<const Header*>(mnl_nlmsg_get_payload(&message));
}

// The attributes that follow a message's fixed header.
class Attributes {
 public:
  Attributes(const nlmsghdr& message, std::size_t header_size)
      : message_(message), header_size_(header_size) {}

  std::optional<std::uint32_t> number(std::uint16_t type) const;
  std::optional<std::string> string(std::uint16_t type) const;
  std::optional<babel::Address> address(std::uint16_t type) const;

 private:
  babel::ByteView find(std::uint16_t type) const;

  const nlmsghdr& message_;
  std::size_t header_size_;
};

}  // namespace babelspec::daemon
