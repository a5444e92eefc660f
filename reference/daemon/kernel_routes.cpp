#include "reference/daemon/kernel_routes.hpp"

#include <bit>

#include "reference/daemon/log.hpp"

namespace babelspec::daemon {
namespace {

// A nexthop object takes its IPv4 routes with it, and only the object's end is notified.
constexpr unsigned nexthop_group = 1U << (RTNLGRP_NEXTHOP - 1);

// Nothing for what is not a route to a prefix, whatever the packet's class.
std::optional<KernelRoute> read_route(const nlmsghdr& message) {
  if (message.nlmsg_type != RTM_NEWROUTE && message.nlmsg_type != RTM_DELROUTE) return std::nullopt;
  const auto& route = netlink::header_of<rtmsg>(message);
  if ((route.rtm_family != AF_INET && route.rtm_family != AF_INET6) || route.rtm_tos != 0 ||
      (route.rtm_flags & RTM_F_CLONED) != 0) {
    return std::nullopt;
  }
  const netlink::Attributes attributes(message, sizeof route);
  const babel::Address any{.family = route.rtm_family == AF_INET ? babel::Family::ipv4 : babel::Family::ipv6};
  constexpr std::array final_types{RTN_UNICAST, RTN_LOCAL, RTN_BLACKHOLE, RTN_UNREACHABLE, RTN_PROHIBIT};
  KernelRoute read{
      .prefix = babel::Prefix::of(attributes.address(RTA_DST).value_or(any), route.rtm_dst_len),
      .table = attributes.number(RTA_TABLE).value_or(route.rtm_table),
      .priority = attributes.number(RTA_PRIORITY).value_or(0),
      .protocol = route.rtm_protocol,
      .in_use = std::ranges::count(final_types, route.rtm_type) != 0 && (route.rtm_flags & RTNH_F_DEAD) == 0};
  if (route.rtm_src_len != 0)
    read.source = babel::Prefix::of(attributes.address(RTA_SRC).value_or(any), route.rtm_src_len);
  return read;
}

// A struct rtvia: the gateway of a v4-via-v6 route (RFC 9229).
babel::Bytes via(const babel::Address& gateway) {
  const sa_family_t family = netlink::af_of(gateway.family);
  babel::Bytes attribute(sizeof family);
  std::memcpy(attribute.data(), &family, sizeof family);
  babel::append_bytes(attribute, gateway.bytes());
  return attribute;
}

}  // namespace

KernelRoutes::KernelRoutes(const KernelConfig& config)
    : config_(config),
      requests_(netlink::open_socket()),
      notifications_(netlink::open_socket(RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_ROUTE | nexthop_group)) {
  netlink::ignore_changes_by(requests_.get(), notifications_.get());
}

std::size_t KernelRoutes::clear() {
  std::vector<PrefixPair> stale;
  list([&](const KernelRoute& route) {
    if (!is_in_own_place(route)) return;
    if (!has_own_protocol(route)) {
      throw Error(
          "the kernel's route to {} has priority {} and belongs to protocol {}, so it could be replaced; "
          "set another priority under [kernel]",
          to_string(route.pair()), route.priority, route.protocol);
    }
    stale.push_back(route.pair());
  });
  // Even with nothing to remove, trying shows at once whether it is allowed.
  if (request_for({}, RTN_UNSPEC).ask(requests_.get()) == EPERM) {
    throw Error("cannot change the kernel's routes: that needs root, or CAP_NET_ADMIN");
  }
  for (const PrefixPair& pair : stale) erase(pair);
  return stale.size();
}

// RTN_UNSPEC asks for a removal. The kernel removes only a route that has this daemon's protocol.
netlink::Request KernelRoutes::request_for(const PrefixPair& pair, std::uint8_t type, unsigned flags) const {
  const bool removal = type == RTN_UNSPEC;
  const std::uint8_t scope = removal ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE;
  netlink::Request request(removal ? RTM_DELROUTE : RTM_NEWROUTE, removal ? 0 : NLM_F_CREATE | NLM_F_REPLACE,
                           rtmsg{.rtm_family = netlink::af_of(pair.prefix.family()),
                                 .rtm_dst_len = pair.prefix.plen,
                                 .rtm_src_len = pair.source.plen,
                                 .rtm_protocol = config_.protocol,
                                 .rtm_scope = scope,
                                 .rtm_type = type,
                                 .rtm_flags = flags});
  request.put_bytes(RTA_DST, pair.prefix.address.bytes());
  if (pair.is_specific()) request.put_bytes(RTA_SRC, pair.source.address.bytes());
  request.put_number(RTA_TABLE, config_.table).put_number(RTA_PRIORITY, config_.priority);
  return request;
}

// Returns the kernel's error number, or 0.
int KernelRoutes::change(const PrefixPair& pair, netlink::Request request) {
  if (!batching_) return request.ask(requests_.get());
  batch_.add(request);
  batched_.push_back(pair);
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

bool KernelRoutes::set_gateway(const PrefixPair& pair, const babel::Gateway& gateway) {
  // A neighbour is on the link whether or not it shares a subnet with this node.
  auto request = request_for(pair, RTN_UNICAST, gateway.address.is_link_local() ? 0 : RTNH_F_ONLINK);
  if (gateway.address.family == pair.prefix.family()) {
    request.put_bytes(RTA_GATEWAY, gateway.address.bytes());
  } else {
    request.put_bytes(RTA_VIA, via(gateway.address));
  }
  const int error = change(pair, request.put_number(RTA_OIF, indices_.at(gateway.interface)));
  if (error != 0) count_refusal(pair, error);
  return error == 0;
}

void KernelRoutes::set_unreachable(const PrefixPair& pair) {
  const int error = change(pair, request_for(pair, RTN_UNREACHABLE));
  if (error == 0) return;
  count_refusal(pair, error);
  failures_.insert(pair);
  erase(pair);  // The route that was to be replaced may be part of a loop by now.
}

void KernelRoutes::erase(const PrefixPair& pair) {
  const int error = change(pair, request_for(pair, RTN_UNSPEC));
  // It may be gone with its interface, or of a family that this kernel lacks.
  if (error == 0 || error == ESRCH || error == EOPNOTSUPP) return;
  count_refusal(pair, error);
  failures_.insert(pair);
}

bool KernelRoutes::try_forward(const babel::Prefix& prefix, const babel::Gateway& gateway) {
  if (!set_gateway(PrefixPair::ordinary(prefix), gateway)) return false;
  for (const PrefixPair& stand_in : trees_.stand_ins(prefix)) set_gateway(stand_in, gateway);
  return true;
}

void KernelRoutes::block(const babel::Prefix& prefix) {
  set_unreachable(PrefixPair::ordinary(prefix));
  for (const PrefixPair& stand_in : trees_.stand_ins(prefix)) set_unreachable(stand_in);
}

void KernelRoutes::remove(const babel::Prefix& prefix) {
  erase(PrefixPair::ordinary(prefix));
  for (const PrefixPair& stand_in : trees_.stand_ins(prefix)) erase(stand_in);
}

void KernelRoutes::probe_source_prefixes() {
  if (has_trees_) return;
  constexpr babel::Prefix discard_only{{{1}}, 128};  // RFC 6666
  const PrefixPair probe{discard_only, discard_only};
  const int error = request_for(probe, RTN_UNREACHABLE).ask(requests_.get());
  has_trees_ = error == 0;
  if (has_trees_) return erase(probe);
  log("source-specific routes are ignored, since the kernel takes none: {}; it needs CONFIG_IPV6_SUBTREES",
      std::generic_category().message(error));
}

bool KernelRoutes::try_forward_from(const babel::Prefix& prefix, const babel::Prefix& source,
                                    const babel::Gateway& gateway) {
  if (trees_.would_hide_origin(prefix) || !set_gateway({prefix, source}, gateway)) return false;
  add_to_tree({prefix, source});
  return true;
}

void KernelRoutes::block_from(const babel::Prefix& prefix, const babel::Prefix& source) {
  // Its packets then take this node's own route to the prefix, which is part of no loop.
  if (trees_.would_hide_origin(prefix)) return remove_from(prefix, source);
  set_unreachable({prefix, source});
  add_to_tree({prefix, source});
}

void KernelRoutes::remove_from(const babel::Prefix& prefix, const babel::Prefix& source) {
  if (source.plen == 0) return remove(prefix);
  erase({prefix, source});
  trees_.erase({prefix, source});
  after_leaving_tree({prefix, source});
}

void KernelRoutes::set_originated(std::set<PrefixPair> originated) {
  if (!has_trees_) return;
  for (const PrefixPair& changed : trees_.set_originated(std::move(originated))) {
    if (changed.is_specific()) {
      if (!trees_.has_tree(changed.prefix)) after_leaving_tree(changed);
      failures_.insert(PrefixPair::ordinary(changed.prefix));
    } else {
      for (const PrefixPair& entry : trees_.entries_of(changed.prefix)) failures_.insert(entry);
    }
  }
}

// Only the router knows the ordinary entry. Having it set that again makes the stand-ins.
void KernelRoutes::add_to_tree(const PrefixPair& pair) {
  if (!trees_.has_tree(pair.prefix) && pair.prefix.plen != 0)
    failures_.insert(PrefixPair::ordinary(pair.prefix));
  trees_.add(pair);
}

void KernelRoutes::after_leaving_tree(const PrefixPair& pair) {
  if (pair.prefix.plen == 0) return;
  if (!trees_.has_tree(pair.prefix)) {
    for (const babel::Prefix& half : SourceTrees::halves) erase({pair.prefix, half});
  } else if (pair.source.plen == 1) {
    failures_.insert(PrefixPair::ordinary(pair.prefix));
  }
}

void KernelRoutes::count_refusal(const PrefixPair& pair, int error) {
  ++refusals_;
  // A neighbour can cause any number of these, so ever fewer are logged.
  if (refusals_ <= 8 || std::has_single_bit(refusals_)) {
    log("the kernel refused a change to the route to {}: {} (refusal {})", to_string(pair),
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
