#include "reference/daemon/babel_socket.hpp"

#include <netinet/in.h>
#include <netinet/ip.h>
#include <sys/socket.h>

#include "support/error.hpp"

namespace babelspec::daemon {
namespace {

using babel::Family;

// A neighbour may send a million routes faster than the kernel takes them. Only what waits uses memory.
constexpr int receive_buffer_bytes = 32 << 20;
constexpr int send_buffer_bytes = 4 << 20;

union SocketAddress {
  sockaddr any;
  sockaddr_in6 ipv6;
  sockaddr_in ipv4;
};

SocketAddress socket_address(const babel::Address& address, std::uint16_t port) {
  SocketAddress result{.ipv6 = {}};
  if (address.family == Family::ipv4) {
    result.ipv4 = {.sin_family = AF_INET, .sin_port = htons(port)};
    std::memcpy(&result.ipv4.sin_addr, address.octets.data(), sizeof(in_addr));
  } else {
    result.ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
    std::memcpy(&result.ipv6.sin6_addr, address.octets.data(), sizeof(in6_addr));
  }
  return result;
}

template <typename InAddr>
babel::Address address_of(const InAddr& address) {
  return babel::Address::from(sizeof address == 4 ? Family::ipv4 : Family::ipv6,
                              {reinterpret_cast<const std::uint8_t*>(&address), sizeof address});
}

// By name, since some C libraries have padding among the fields.
msghdr message_of(SocketAddress& peer, iovec& payload, std::span<char> control) {
  msghdr message{};
  message.msg_name = &peer;
  message.msg_namelen = sizeof peer;
  message.msg_iov = &payload;
  message.msg_iovlen = 1;
  message.msg_control = control.data();
  message.msg_controllen = static_cast<socklen_t>(control.size());
  return message;
}

template <typename Value>
void put_control(msghdr& message, int level, int type, const Value& value) {
  cmsghdr* control = CMSG_FIRSTHDR(&message);
  control->cmsg_len = CMSG_LEN(sizeof value);
  control->cmsg_level = level;
  control->cmsg_type = type;
  std::memcpy(CMSG_DATA(control), &value, sizeof value);
  message.msg_controllen = CMSG_SPACE(sizeof value);
}

template <typename Value>
std::optional<Value> get_control(msghdr& message, int level, int type) {
  for (cmsghdr* control = CMSG_FIRSTHDR(&message); control != nullptr;
       control = CMSG_NXTHDR(&message, control)) {
    if (control->cmsg_level != level || control->cmsg_type != type) continue;
    Value value;
    std::memcpy(&value, CMSG_DATA(control), sizeof value);
    return value;
  }
  return std::nullopt;
}

}  // namespace

BabelSocket::BabelSocket(Family family, unsigned index)
    : family_(family),
      index_(index),
      socket_(checked(::socket(family == Family::ipv4 ? AF_INET : AF_INET6,
                               SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_UDP),
                      "open a UDP socket")) {
  const auto attempt = [&](int level, int name, const auto& value) {
    return ::setsockopt(socket_.get(), level, name, &value, sizeof value);
  };
  const auto set = [&](int level, int name, int value) {
    checked(attempt(level, name, value), "set up the UDP socket");
  };
  set(SOL_SOCKET, SO_BINDTOIFINDEX, static_cast<int>(index));
  set(SOL_SOCKET, SO_TIMESTAMPNS, 1);
  // In a user namespace the system's maximum applies.
  if (attempt(SOL_SOCKET, SO_RCVBUFFORCE, receive_buffer_bytes) < 0)
    set(SOL_SOCKET, SO_RCVBUF, receive_buffer_bytes);
  if (attempt(SOL_SOCKET, SO_SNDBUFFORCE, send_buffer_bytes) < 0)
    set(SOL_SOCKET, SO_SNDBUF, send_buffer_bytes);

  if (family == Family::ipv4) {
    set(IPPROTO_IP, IP_TTL, 1);
    set(IPPROTO_IP, IP_MULTICAST_TTL, 1);
    set(IPPROTO_IP, IP_MULTICAST_LOOP, 0);
    set(IPPROTO_IP, IP_TOS, IPTOS_CLASS_CS6);
    set(IPPROTO_IP, IP_PKTINFO, 1);
  } else {
    set(IPPROTO_IPV6, IPV6_V6ONLY, 1);
    set(IPPROTO_IPV6, IPV6_UNICAST_HOPS, 1);
    set(IPPROTO_IPV6, IPV6_MULTICAST_HOPS, 1);
    set(IPPROTO_IPV6, IPV6_MULTICAST_LOOP, 0);
    set(IPPROTO_IPV6, IPV6_TCLASS, IPTOS_CLASS_CS6);
    set(IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
  }
  join_group();
  const SocketAddress port = socket_address({.family = family}, babel::babel_port);
  if (::bind(socket_.get(), &port.any, sizeof port) == 0) return;
  if (errno == EADDRINUSE)
    throw Error("UDP port {} is taken; is another Babel daemon running?", babel::babel_port);
  throw system_failure("bind the UDP socket");
}

void BabelSocket::join_group() {
  const auto renew = [&](int level, int leave, int join, const auto& membership) {
    ::setsockopt(socket_.get(), level, leave, &membership, sizeof membership);
    checked(::setsockopt(socket_.get(), level, join, &membership, sizeof membership),
            "join the multicast group");
  };
  const SocketAddress group = socket_address(babel::multicast_group(family_), 0);
  if (family_ == Family::ipv4) {
    renew(IPPROTO_IP, IP_DROP_MEMBERSHIP, IP_ADD_MEMBERSHIP,
          ip_mreqn{group.ipv4.sin_addr, {}, static_cast<int>(index_)});
  } else {
    renew(IPPROTO_IPV6, IPV6_LEAVE_GROUP, IPV6_JOIN_GROUP, ipv6_mreq{group.ipv6.sin6_addr, index_});
  }
}

int BabelSocket::send(const babel::Datagram& datagram) {
  SocketAddress to = socket_address(datagram.destination, datagram.destination_port);
  const SocketAddress from = socket_address(datagram.source, 0);
  iovec payload{const_cast<std::uint8_t*>(datagram.payload.data()), datagram.payload.size()};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in6_pktinfo))> control{};
  msghdr message = message_of(to, payload, control);
  if (family_ == Family::ipv4) {
    put_control(message, IPPROTO_IP, IP_PKTINFO, in_pktinfo{static_cast<int>(index_), from.ipv4.sin_addr});
  } else {
    put_control(message, IPPROTO_IPV6, IPV6_PKTINFO, in6_pktinfo{from.ipv6.sin6_addr, index_});
  }
  // A neighbour is reached directly, even if a Babel route covers its address.
  return ::sendmsg(socket_.get(), &message, MSG_DONTROUTE) < 0 ? errno : 0;
}

std::optional<BabelSocket::Received> BabelSocket::receive(std::span<std::uint8_t> buffer) {
  SocketAddress from{.ipv6 = {}};
  iovec payload{buffer.data(), buffer.size()};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(in6_pktinfo)) + CMSG_SPACE(sizeof(timespec))> control{};
  msghdr message = message_of(from, payload, control);
  const ssize_t size = ::recvmsg(socket_.get(), &message, 0);
  if (size < 0) return std::nullopt;

  Received received{{.payload = buffer.first(size)},
                    get_control<timespec>(message, SOL_SOCKET, SCM_TIMESTAMPNS)};
  babel::Datagram& datagram = received.datagram;
  if (family_ == Family::ipv4) {
    datagram.source = address_of(from.ipv4.sin_addr);
    datagram.source_port = ntohs(from.ipv4.sin_port);
    const auto info = get_control<in_pktinfo>(message, IPPROTO_IP, IP_PKTINFO);
    if (info) datagram.destination = address_of(info->ipi_addr);
  } else {
    datagram.source = address_of(from.ipv6.sin6_addr);
    datagram.source_port = ntohs(from.ipv6.sin6_port);
    const auto info = get_control<in6_pktinfo>(message, IPPROTO_IPV6, IPV6_PKTINFO);
    if (info) datagram.destination = address_of(info->ipi6_addr);
  }
  return received;
}

}  // namespace babelspec::daemon
