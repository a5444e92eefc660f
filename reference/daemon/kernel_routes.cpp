#include "reference/daemon/kernel_routes.hpp"

#include <linux/rtnetlink.h>

#include <bit>

#include "reference/daemon/log.hpp"

namespace babelspec::daemon {
namespace {

// Few enough that a refusal of each fits the socket's default buffer.
constexpr std::size_t changes_per_batch = 128;
constexpr std::size_t largest_change = 128;

}  // namespace

std::size_t KernelRoutes::clear() {
  std::vector<babel::Prefix> stale;
  netlink_.dump(RTM_GETROUTE, sizeof(rtmsg), [&](const nlmsghdr& message) {
    const auto& route = header_of<rtmsg>(message);
    const Attributes attributes(message, sizeof route);
    if ((route.rtm_family != AF_INET && route.rtm_family != AF_INET6) ||
        attributes.number(RTA_TABLE) != config_.table ||
        attributes.number(RTA_PRIORITY) != config_.priority) {
      return;
    }
    const babel::Address any{.family =
                                 route.rtm_family == AF_INET ? babel::Family::ipv4 : babel::Family::ipv6};
    const auto prefix = babel::Prefix::of(attributes.address(RTA_DST).value_or(any), route.rtm_dst_len);
    if (route.rtm_protocol != config_.protocol) {
      throw Error(
          "the kernel's route to {} has priority {} and belongs to protocol {}, so it could be replaced; "
          "set another priority under [kernel]",
          prefix, config_.priority, route.rtm_protocol);
    }
    stale.push_back(prefix);
  });
  // Even with nothing to remove, trying shows at once whether it is allowed.
  remove({});
  for (const babel::Prefix& prefix : stale) remove(prefix);
  flush();
  return stale.size();
}

void KernelRoutes::forward(const babel::Prefix& prefix, const babel::Gateway& gateway) {
  queue({Action::forward, prefix, gateway.address, indices_.at(gateway.interface)});
}

void KernelRoutes::block(const babel::Prefix& prefix) { queue({Action::block, prefix}); }

void KernelRoutes::remove(const babel::Prefix& prefix) { queue({Action::remove, prefix}); }

void KernelRoutes::queue(const Change& change) {
  queued_.push_back(change);
  if (queued_.size() >= changes_per_batch) flush();
}

void KernelRoutes::encode(const Change& change, std::uint32_t number) {
  const std::size_t start = batch_.size();
  batch_.resize(start + largest_change);
  nlmsghdr* message = mnl_nlmsg_put_header(&batch_[start]);
  const bool removal = change.action == Action::remove;
  message->nlmsg_type = removal ? RTM_DELROUTE : RTM_NEWROUTE;
  message->nlmsg_flags = removal ? NLM_F_REQUEST : NLM_F_REQUEST | NLM_F_CREATE | NLM_F_REPLACE;
  message->nlmsg_seq = number;

  auto& route = *static_cast<rtmsg*>(mnl_nlmsg_put_extra_header(message, sizeof(rtmsg)));
  route.rtm_family = change.prefix.family() == babel::Family::ipv4 ? AF_INET : AF_INET6;
  route.rtm_dst_len = change.prefix.plen;
  route.rtm_protocol = config_.protocol;  // The kernel removes only a route that has it.
  const auto put_address = [&](std::uint16_t type, const babel::Address& address) {
    mnl_attr_put(message, type, address.bytes().size(), address.bytes().data());
  };
  put_address(RTA_DST, change.prefix.address);
  mnl_attr_put_u32(message, RTA_TABLE, config_.table);
  mnl_attr_put_u32(message, RTA_PRIORITY, config_.priority);

  switch (change.action) {
    case Action::forward:
      route.rtm_type = RTN_UNICAST;
      // A neighbour is on the link whether or not it shares a subnet with this node.
      if (!change.next_hop.is_link_local()) route.rtm_flags = RTNH_F_ONLINK;
      put_address(RTA_GATEWAY, change.next_hop);
      mnl_attr_put_u32(message, RTA_OIF, change.index);
      break;
    case Action::block: route.rtm_type = RTN_UNREACHABLE; break;
    case Action::remove: route.rtm_scope = RT_SCOPE_NOWHERE; break;
  }
  batch_.resize(start + message->nlmsg_len);
}

void KernelRoutes::flush() {
  while (!queued_.empty()) {
    const std::vector<Change> changes = std::exchange(queued_, {});
    batch_.clear();
    for (std::uint32_t number = 0; number < changes.size(); ++number) encode(changes[number], number);
    netlink_.send(batch_);
    netlink_.receive([&](const nlmsghdr& message) {
      if (message.nlmsg_type != NLMSG_ERROR || message.nlmsg_seq >= changes.size()) return;
      handle_refusal(std::span(changes).subspan(message.nlmsg_seq), -header_of<nlmsgerr>(message).error);
    });
  }
}

void KernelRoutes::handle_refusal(std::span<const Change> from_refused, int error) {
  const Change& change = from_refused.front();
  if (error == EPERM) throw Error("cannot change the kernel's routes: that needs root, or CAP_NET_ADMIN");
  // Already gone with its interface, or of a family that this kernel lacks.
  if (change.action == Action::remove && (error == ESRCH || error == EOPNOTSUPP)) return;

  // The route that this one was to replace must not stay in use: it may be part of a loop by now.
  if (change.action == Action::forward &&
      std::ranges::count(from_refused, change.prefix, &Change::prefix) == 1) {
    queued_.push_back({Action::block, change.prefix});
  }
  ++refusals_;
  // A neighbour can cause any number of these, so ever fewer are logged.
  if (refusals_ <= 8 || std::has_single_bit(refusals_)) {
    log("the kernel refused a change to the route to {}: {} (refusal {})", change.prefix,
        std::generic_category().message(error), refusals_);
  }
}

}  // namespace babelspec::daemon
