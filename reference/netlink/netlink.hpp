#pragma once

// Routing netlink, for babelref and for the testbed's sandboxes. A socket may belong to another namespace.

#include <linux/rtnetlink.h>
#include <sys/socket.h>

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "reference/wire/address.hpp"
#include "support/descriptor.hpp"

namespace babelspec::netlink {

using Visitor = std::function<void(const nlmsghdr&)>;

inline std::uint8_t af_of(babel::Family family) { return family == babel::Family::ipv4 ? AF_INET : AF_INET6; }

// `groups` are the notifications that it receives.
Descriptor open_socket(unsigned groups = 0);
// Keeps from `listener` the notifications of changes that were asked for on `requester`.
void ignore_changes_by(int requester, int listener);
// Visits the messages that have arrived. Returns false if some were lost.
bool read_waiting(int socket, const Visitor& visit);

class Request {
 public:
  template <typename Header>
  Request(std::uint16_t type, std::uint16_t flags, const Header& header) {
    start(type, flags);
    put_header(header);
  }

  void put_header(const auto& header) { append(&header, sizeof header); }
  Request& put_bytes(std::uint16_t type, const auto& bytes) { return put(type, bytes.data(), bytes.size()); }
  Request& put_number(std::uint16_t type, std::size_t value);
  Request& nest(std::uint16_t type, const std::function<void()>& fill);

  // Returns the kernel's error number, or 0. A dump of a table that changed meanwhile ends with EINTR.
  int ask(int socket, const Visitor& on_reply = {});
  // Throws "cannot ACTION" if the kernel refuses.
  void run(int socket, std::string_view action);
  // Visits a whole table. Returns false if it changed meanwhile, so that entries may be missing.
  bool dump(int socket, const Visitor& visit);

 private:
  friend class Batch;

  nlmsghdr* message() { return reinterpret_cast<nlmsghdr*>(buffer_.data()); }
  void start(std::uint16_t type, std::uint16_t flags);
  void append(const void* data, std::size_t size);
  Request& put(std::uint16_t type, const void* data, std::size_t size);

  alignas(nlmsghdr) std::array<char, 512> buffer_{};
};

// Changes that go to the kernel in one call.
class Batch {
 public:
  // A refusal of each still fits the socket's buffer.
  bool full() const { return count_ >= 128; }
  void add(Request& request);
  // Leaves it empty, and returns the positions of the requests that were refused.
  std::vector<std::size_t> send(int socket);

 private:
  std::vector<char> messages_;
  std::uint32_t count_ = 0;
};

template <typename Header>
const Header& header_of(const nlmsghdr& message) {
  return *static_cast<const Header*>(NLMSG_DATA(&message));
}

// The attributes that follow a message's fixed header.
class Attributes {
 public:
  Attributes(const nlmsghdr& message, std::size_t header_size)
      : message_(message), header_size_(header_size) {}

  std::optional<std::uint32_t> number(std::uint16_t type) const;
  std::optional<std::string> string(std::uint16_t type) const;
  // The address starts `offset` octets into the attribute.
  std::optional<babel::Address> address(std::uint16_t type, std::size_t offset = 0) const;

 private:
  babel::ByteView find(std::uint16_t type) const;

  const nlmsghdr& message_;
  std::size_t header_size_;
};

}  // namespace babelspec::netlink
