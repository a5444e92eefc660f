#include "reference/daemon/link_watcher.hpp"

#include <net/if.h>

#include <set>

namespace babelspec::daemon {
namespace {

using netlink::Attributes;
using netlink::header_of;

std::optional<unsigned> disturbed_index(const nlmsghdr& message) {
  if (message.nlmsg_type == RTM_DELADDR) return header_of<ifaddrmsg>(message).ifa_index;
  if (message.nlmsg_type != RTM_NEWLINK && message.nlmsg_type != RTM_DELLINK) return std::nullopt;
  const auto& link = header_of<ifinfomsg>(message);
  if (message.nlmsg_type == RTM_NEWLINK && (link.ifi_flags & IFF_UP) != 0) return std::nullopt;
  return link.ifi_index;
}

std::optional<Link::Assigned> usable_address(const nlmsghdr& message) {
  const auto& header = header_of<ifaddrmsg>(message);
  if ((header.ifa_flags & (IFA_F_TENTATIVE | IFA_F_DADFAILED)) != 0) return std::nullopt;
  const Attributes attributes(message, sizeof header);
  const auto local = attributes.address(IFA_LOCAL);
  const auto peer = attributes.address(IFA_ADDRESS);
  if (!local && !peer) return std::nullopt;
  if (!local || !peer || local == peer) return Link::Assigned{local ? *local : *peer, header.ifa_prefixlen};
  // The prefix length then belongs to the far end.
  return Link::Assigned{*local, static_cast<std::uint8_t>(8 * address_size(local->family)),
                        babel::Prefix::of(*peer, header.ifa_prefixlen)};
}

}  // namespace

LinkWatcher::LinkWatcher()
    : notifications_(netlink::open_socket(RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR)),
      queries_(netlink::open_socket()) {}

std::map<std::string, Link> LinkWatcher::survey() {
  std::set<unsigned> disturbed;
  const bool heard_all = netlink::read_waiting(notifications_.get(), [&](const nlmsghdr& message) {
    if (const auto index = disturbed_index(message)) disturbed.insert(*index);
  });

  // If the listing never holds still, the change that spoilt it brings another survey.
  std::map<std::string, Link> links;
  for (int attempt = 0; attempt < 10; ++attempt) {
    links.clear();
    std::map<unsigned, std::vector<Link::Assigned>> addresses;
    netlink::Request of_addresses(RTM_GETADDR, 0, ifaddrmsg{});
    const bool all_addresses = of_addresses.dump(queries_.get(), [&](const nlmsghdr& message) {
      const auto assigned = usable_address(message);
      if (assigned) addresses[header_of<ifaddrmsg>(message).ifa_index].push_back(*assigned);
    });
    netlink::Request of_links(RTM_GETLINK, 0, ifinfomsg{});
    const bool all_links = of_links.dump(queries_.get(), [&](const nlmsghdr& message) {
      const auto& header = header_of<ifinfomsg>(message);
      const Attributes attributes(message, sizeof header);
      const auto index = static_cast<unsigned>(header.ifi_index);
      // IFF_RUNNING follows the carrier up to a second late.
      constexpr unsigned lower_up = 1 << 16;
      links[attributes.string(IFLA_IFNAME).value_or("")] = {
          .index = index,
          .running = (header.ifi_flags & IFF_UP) != 0 && (header.ifi_flags & lower_up) != 0,
          .mtu = attributes.number(IFLA_MTU).value_or(0),
          .addresses = addresses[index],
          .disturbed = !heard_all || disturbed.contains(index)};
    });
    if (all_addresses && all_links) break;
  }
  return links;
}

}  // namespace babelspec::daemon
