#pragma once

#include <libmnl/libmnl.h>

#include <array>
#include <cstdint>
#include <functional>
#include <string_view>

namespace babelspec::testbed {

// One rtnetlink request, sent on a socket that may belong to another namespace.
class NetlinkRequest {
 public:
  template <typename Header>
  NetlinkRequest(std::uint16_t type, std::uint16_t flags, const Header& header) {
    message_ = mnl_nlmsg_put_header(buffer_.data());
    message_->nlmsg_type = type;
    message_->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
    put_header(header);
  }
  NetlinkRequest(const NetlinkRequest&) = delete;
  NetlinkRequest& operator=(const NetlinkRequest&) = delete;

  template <typename Header>
  void put_header(const Header& header) {
    *static_cast<Header*>(mnl_nlmsg_put_extra_header(message_, sizeof header)) = header;
  }
  NetlinkRequest& put_bytes(std::uint16_t type, const auto& bytes) {
    mnl_attr_put(message_, type, bytes.size(), bytes.data());
    return *this;
  }
  NetlinkRequest& put_number(std::uint16_t type, std::size_t value) {
    mnl_attr_put_u32(message_, type, static_cast<std::uint32_t>(value));
    return *this;
  }
  NetlinkRequest& nest(std::uint16_t type, const std::function<void()>& fill) {
    nlattr* nested = mnl_attr_nest_start(message_, type);
    fill();
    mnl_attr_nest_end(message_, nested);
    return *this;
  }

  // Returns the kernel's error number, or 0.
  int ask(int socket, std::function<void(const nlmsghdr&)> on_reply = {});
  // Throws "cannot ACTION" if the kernel refuses.
  void run(int socket, std::string_view action);

 private:
  alignas(nlmsghdr) std::array<char, 8192> buffer_{};
  nlmsghdr* message_;
};

}  // namespace babelspec::testbed
