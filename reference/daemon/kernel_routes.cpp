#include "reference/daemon/kernel_routes.hpp"

#include <bit>

#include "reference/daemon/log.hpp"

namespace babelspec::daemon {
namespace {

// A nexthop object takes its IPv4 routes with it, and only the object's end is notified.
constexpr unsigned nexthop_group = 1U << (RTNLGRP_NEXTHOP - 1);

// Nothing for what is not a route to a prefix, whatever the packet's source and class.
std::optional<KernelRoute> read_route(const nlmsghdr& message) {
  if (message.nlmsg_type != RTM_NEWROUTE && message.nlmsg_type != RTM_DELROUTE) return std::nullopt;
  const auto& route = netlink::header_of<rtmsg>(message);
  if ((route.rtm_family != AF_INET && route.rtm_family != AF_INET6) || route.rtm_src_len != 0 ||
      route.rtm_tos != 0 || (route.rtm_flags & RTM_F_CLONED) != 0) {
    return std::nullopt;
  }
  const netlink::Attributes attributes(message, sizeof route);
  const babel::Address any{.family = route.rtm_family == AF_INET ? babel::Family::ipv4 : babel::Family::ipv6};
  constexpr std::array final_types{RTN_UNICAST, RTN_LOCAL, RTN_BLACKHOLE, RTN_UNREACHABLE, RTN_PROHIBIT};
  return KernelRoute{
      .prefix = babel::Prefix::of(attributes.address(RTA_DST).value_or(any), route.rtm_dst_len),
      .table = attributes.number(RTA_TABLE).value_or(route.rtm_table),
      .priority = attributes.number(RTA_PRIORITY).value_or(0),
      .protocol = route.rtm_protocol,
      .in_use = std::ranges::count(final_types, route.rtm_type) != 0 && (route.rtm_flags & RTNH_F_DEAD) == 0};
}

}  // namespace

KernelRoutes::KernelRoutes(const KernelConfig& config)
    : config_(config),
      requests_(netlink::open_socket()),
      notifications_(netlink::open_socket(RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_ROUTE | nexthop_group)) {
  netlink::ignore_changes_by(requests_.get(), notifications_.get());
}

std::size_t KernelRoutes::clear() {
  std::vector<babel::Prefix> stale;
  list([&](const KernelRoute& route) {
    if (!is_in_own_place(route)) return;
    if (!has_own_protocol(route)) {
      throw Error(
          "the kernel's route to {} has priority {} and belongs to protocol {}, so it could be replaced; "
          "set another priority under [kernel]",
          route.prefix, route.priority, route.protocol);
    }
    stale.push_back(route.prefix);
  });
  // Even with nothing to remove, trying shows at once whether it is allowed.
  if (request_for({}, RTN_UNSPEC).ask(requests_.get()) == EPERM) {
    throw Error("cannot change the kernel's routes: that needs root, or CAP_NET_ADMIN");
  }
  for (const babel::Prefix& prefix : stale) remove(prefix);
  return stale.size();
}

// RTN_UNSPEC asks for a removal. The kernel removes only a route that has this daemon's protocol.
netlink::Request KernelRoutes::request_for(const babel::Prefix& prefix, std::uint8_t type,
                                           unsigned flags) const {
  const bool removal = type == RTN_UNSPEC;
  const std::uint8_t scope = removal ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE;
  netlink::Request request(removal ? RTM_DELROUTE : RTM_NEWROUTE, removal ? 0 : NLM_F_CREATE | NLM_F_REPLACE,
                           rtmsg{.rtm_family = netlink::af_of(prefix.family()),
                                 .rtm_dst_len = prefix.plen,
                                 .rtm_protocol = config_.protocol,
                                 .rtm_scope = scope,
                                 .rtm_type = type,
                                 .rtm_flags = flags});
  request.put_bytes(RTA_DST, prefix.address.bytes());
  request.put_number(RTA_TABLE, config_.table).put_number(RTA_PRIORITY, config_.priority);
  return request;
}

// Returns the kernel's error number, or 0.
int KernelRoutes::change(const babel::Prefix& prefix, netlink::Request request) {
  if (!batching_) return request.ask(requests_.get());
  batch_.add(request);
  batched_.push_back(prefix);
  if (batch_.full()) send_batch();
  return 0;
}

void KernelRoutes::send_batch() {
  for (const std::size_t refused : batch_.send(requests_.get())) failures_.insert(batched_.at(refused));
  batched_.clear();
}

void KernelRoutes::stop_batching() {
  batching_ = false;
  send_batch();
}

bool KernelRoutes::try_forward(const babel::Prefix& prefix, const babel::Gateway& gateway) {
  // A neighbour is on the link whether or not it shares a subnet with this node.
  auto request = request_for(prefix, RTN_UNICAST, gateway.address.is_link_local() ? 0 : RTNH_F_ONLINK);
  request.put_bytes(RTA_GATEWAY, gateway.address.bytes()).put_number(RTA_OIF, indices_.at(gateway.interface));
  const int error = change(prefix, request);
  if (error != 0) count_refusal(prefix, error);
  return error == 0;
}

void KernelRoutes::block(const babel::Prefix& prefix) {
  const int error = change(prefix, request_for(prefix, RTN_UNREACHABLE));
  if (error == 0) return;
  count_refusal(prefix, error);
  failures_.insert(prefix);
  remove(prefix);  // The route that was to be replaced may be part of a loop by now.
}

void KernelRoutes::remove(const babel::Prefix& prefix) {
  const int error = change(prefix, request_for(prefix, RTN_UNSPEC));
  // It may be gone with its interface, or of a family that this kernel lacks.
  if (error == 0 || error == ESRCH || error == EOPNOTSUPP) return;
  count_refusal(prefix, error);
  failures_.insert(prefix);
}

void KernelRoutes::count_refusal(const babel::Prefix& prefix, int error) {
  ++refusals_;
  // A neighbour can cause any number of these, so ever fewer are logged.
  if (refusals_ <= 8 || std::has_single_bit(refusals_)) {
    log("the kernel refused a change to the route to {}: {} (refusal {})", prefix,
        std::generic_category().message(error), refusals_);
  }
}

bool KernelRoutes::read_changes(const Visitor& visit) {
  bool nexthop_gone = false;
  const bool heard_all = netlink::read_waiting(notifications_.get(), [&](const nlmsghdr& message) {
    nexthop_gone |= message.nlmsg_type == RTM_DELNEXTHOP;
    if (const auto route = read_route(message)) visit(*route);
  });
  return heard_all && !nexthop_gone;
}

bool KernelRoutes::list(const Visitor& visit) {
  return netlink::Request(RTM_GETROUTE, 0, rtmsg{}).dump(requests_.get(), [&](const nlmsghdr& message) {
    if (const auto route = read_route(message)) visit(*route);
  });
}

}  // namespace babelspec::daemon
