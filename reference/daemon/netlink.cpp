#include "reference/daemon/netlink.hpp"

#include <sys/socket.h>

#include "support/error.hpp"

namespace babelspec::daemon {

Netlink::Netlink(unsigned groups)
    : socket_(mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK), mnl_socket_close),
      buffer_(std::size_t{64} << 10) {
  if (!socket_) throw system_failure("open a netlink socket");
  checked(mnl_socket_bind(socket_.get(), groups, MNL_SOCKET_AUTOPID), "bind a netlink socket");
}

void Netlink::send(babel::ByteView messages) {
  checked(mnl_socket_sendto(socket_.get(), messages.data(), messages.size()), "write to netlink");
}

bool Netlink::receive(const Visitor& visit) {
  bool complete = true;
  while (true) {
    auto size = static_cast<int>(mnl_socket_recvfrom(socket_.get(), buffer_.data(), buffer_.size()));
    if (size < 0 && errno == EAGAIN) return complete;
    if (size < 0 && errno != ENOBUFS) throw system_failure("read from netlink");
    if (size < 0) complete = false;
    for (const auto* message = reinterpret_cast<const nlmsghdr*>(buffer_.data());
         size > 0 && mnl_nlmsg_ok(message, size); message = mnl_nlmsg_next(message, &size)) {
      visit(*message);
    }
  }
}

bool Netlink::dump(std::uint16_t type, std::size_t header_size, const Visitor& visit) {
  nlmsghdr* request = mnl_nlmsg_put_header(buffer_.data());
  request->nlmsg_type = type;
  request->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
  mnl_nlmsg_put_extra_header(request, header_size);
  send({buffer_.data(), request->nlmsg_len});

  bool consistent = true;
  const bool complete = receive([&](const nlmsghdr& message) {
    if ((message.nlmsg_flags & NLM_F_DUMP_INTR) != 0) consistent = false;
    if (message.nlmsg_type == NLMSG_ERROR) {
      throw system_failure("list the kernel's tables", -header_of<nlmsgerr>(message).error);
    }
    if (message.nlmsg_type >= NLMSG_MIN_TYPE) visit(message);
  });
  return complete && consistent;
}

babel::ByteView Attributes::find(std::uint16_t type) const {
  const auto* const end = static_cast<const char*>(mnl_nlmsg_get_payload_tail(&message_));
  for (const auto* attribute =
           static_cast<const nlattr*>(mnl_nlmsg_get_payload_offset(&message_, header_size_));
       mnl_attr_ok(attribute, static_cast<int>(end - reinterpret_cast<const char*>(attribute)));
       attribute = mnl_attr_next(attribute)) {
    if (mnl_attr_get_type(attribute) != type) continue;
    return {static_cast<const std::uint8_t*>(mnl_attr_get_payload(attribute)),
            mnl_attr_get_payload_len(attribute)};
  }
  return {};
}

std::optional<std::uint32_t> Attributes::number(std::uint16_t type) const {
  const babel::ByteView value = find(type);
  std::uint32_t number = 0;
  if (value.size() != sizeof number) return std::nullopt;
  std::memcpy(&number, value.data(), sizeof number);
  return number;
}

std::optional<std::string> Attributes::string(std::uint16_t type) const {
  const babel::ByteView value = find(type);
  if (value.empty()) return std::nullopt;
  return std::string(value.begin(), std::ranges::find(value, 0));
}

std::optional<babel::Address> Attributes::address(std::uint16_t type) const {
  const babel::ByteView value = find(type);
  if (value.size() != 4 && value.size() != 16) return std::nullopt;
  return babel::Address::from(value.size() == 4 ? babel::Family::ipv4 : babel::Family::ipv6, value);
}

}  // namespace babelspec::daemon
