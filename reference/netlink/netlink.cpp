#include "reference/netlink/netlink.hpp"

#include <arpa/inet.h>
#include <libmnl/libmnl.h>
#include <linux/filter.h>

#include <algorithm>
#include <numeric>

#include "support/error.hpp"

namespace babelspec::netlink {
namespace {

// Visits the messages of one datagram. Returns why none could be read, as an errno value, or 0.
int receive(int socket, int flags, const Visitor& visit) {
  alignas(nlmsghdr) std::array<char, 32 << 10> buffer;  // The most that the kernel sends at once.
  auto size = static_cast<int>(::recv(socket, buffer.data(), buffer.size(), flags));
  if (size < 0) return errno;
  for (const auto* message = reinterpret_cast<const nlmsghdr*>(buffer.data()); mnl_nlmsg_ok(message, size);
       message = mnl_nlmsg_next(message, &size)) {
    visit(*message);
  }
  return 0;
}

}  // namespace

Descriptor open_socket(unsigned groups) {
  Descriptor socket(
      checked(::socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), "open a netlink socket"));
  const sockaddr_nl address{.nl_family = AF_NETLINK, .nl_groups = groups};
  checked(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
          "bind a netlink socket");
  return socket;
}

void ignore_changes_by(int requester, int listener) {
  sockaddr_nl address{};
  socklen_t size = sizeof address;
  checked(::getsockname(requester, reinterpret_cast<sockaddr*>(&address), &size), "name a netlink socket");
  std::array<sock_filter, 4> code{{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(nlmsghdr, nlmsg_pid)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(address.nl_pid), 0, 1),
      BPF_STMT(BPF_RET | BPF_K, 0),
      BPF_STMT(BPF_RET | BPF_K, ~0U),
  }};
  const sock_fprog program{code.size(), code.data()};
  checked(::setsockopt(listener, SOL_SOCKET, SO_ATTACH_FILTER, &program, sizeof program),
          "filter a netlink socket");
}

bool read_waiting(int socket, const Visitor& visit) {
  bool complete = true;
  for (int error = 0; error != EAGAIN;) {
    error = receive(socket, MSG_DONTWAIT, visit);
    if (error == ENOBUFS) complete = false;
    if (error != 0 && error != EAGAIN && error != ENOBUFS) throw system_failure("read from netlink", error);
  }
  return complete;
}

void Request::start(std::uint16_t type, std::uint16_t flags) {
  *message() = {NLMSG_HDRLEN, type, static_cast<std::uint16_t>(NLM_F_REQUEST | flags)};
}

void Request::append(const void* data, std::size_t size) {
  if (message()->nlmsg_len + NLMSG_ALIGN(size) > buffer_.size()) throw Error("a netlink request is too long");
  std::memcpy(mnl_nlmsg_put_extra_header(message(), size), data, size);
}

Request& Request::put(std::uint16_t type, const void* data, std::size_t size) {
  put_header(nlattr{static_cast<std::uint16_t>(sizeof(nlattr) + size), type});
  append(data, size);
  return *this;
}

Request& Request::put_number(std::uint16_t type, std::size_t value) {
  const auto number = static_cast<std::uint32_t>(value);
  return put(type, &number, sizeof number);
}

Request& Request::nest(std::uint16_t type, const std::function<void()>& fill) {
  auto* nested = static_cast<nlattr*>(mnl_nlmsg_get_payload_tail(message()));
  put_header(nlattr{0, static_cast<std::uint16_t>(NLA_F_NESTED | type)});
  fill();
  mnl_attr_nest_end(message(), nested);
  return *this;
}

int Request::ask(int socket, const Visitor& on_reply) {
  checked(::send(socket, message(), message()->nlmsg_len, 0), "send a netlink request");
  std::optional<int> result;
  bool interrupted = false;
  const auto visit = [&](const nlmsghdr& reply) {
    interrupted |= (reply.nlmsg_flags & NLM_F_DUMP_INTR) != 0;
    if (reply.nlmsg_type == NLMSG_ERROR || reply.nlmsg_type == NLMSG_DONE) {
      result = -header_of<int>(reply);
    } else if (on_reply) {
      on_reply(reply);
    }
  };
  // The kernel has answered by the time that a call returns, so silence is consent.
  while (!result) {
    const int error = receive(socket, MSG_DONTWAIT, std::cref(visit));
    if (error == EAGAIN) result = 0;
    if (error != 0 && error != EAGAIN) throw system_failure("read a netlink reply", error);
  }
  return result == 0 && interrupted ? EINTR : *result;
}

void Request::run(int socket, std::string_view action) {
  if (const int error = ask(socket)) throw system_failure(action, error);
}

bool Request::dump(int socket, const Visitor& visit) {
  message()->nlmsg_flags |= NLM_F_DUMP;
  const int error = ask(socket, visit);
  if (error != 0 && error != EINTR) throw system_failure("list the kernel's tables", error);
  return error == 0;
}

void Batch::add(Request& request) {
  request.message()->nlmsg_seq = count_++;
  messages_.insert(messages_.end(), request.buffer_.begin(),
                   request.buffer_.begin() + request.message()->nlmsg_len);
}

std::vector<std::size_t> Batch::send(int socket) {
  std::vector<std::size_t> refused;
  if (count_ == 0) return refused;
  checked(::send(socket, messages_.data(), messages_.size(), 0), "send netlink requests");
  if (!read_waiting(socket, [&](const nlmsghdr& refusal) { refused.push_back(refusal.nlmsg_seq); })) {
    refused.resize(count_);  // Any of them may have been.
    std::iota(refused.begin(), refused.end(), 0);
  }
  messages_.clear();
  count_ = 0;
  return refused;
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

std::optional<babel::Address> Attributes::address(std::uint16_t type, std::size_t offset) const {
  babel::ByteView value = find(type);
  value = value.subspan(std::min(offset, value.size()));
  if (value.size() != 4 && value.size() != 16) return std::nullopt;
  return babel::Address::from(value.size() == 4 ? babel::Family::ipv4 : babel::Family::ipv6, value);
}

}  // namespace babelspec::netlink
