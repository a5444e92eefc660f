#include "conformance/testbed/sandbox/wiring.hpp"

#include <linux/ethtool.h>
#include <linux/if_tun.h>
#include <linux/sockios.h>
#include <linux/veth.h>
#include <net/if.h>
#include <sys/ioctl.h>

#include <thread>
#include <utility>

#include "reference/netlink/netlink.hpp"

namespace babelspec::testbed {
namespace {

constexpr int loopback_ifindex = 1;
constexpr std::uint16_t create = NLM_F_CREATE | NLM_F_REPLACE;

void set_up(int socket, int ifindex, bool up) {
  netlink::Request(
      RTM_NEWLINK, 0,
      ifinfomsg{.ifi_index = ifindex, .ifi_flags = up ? unsigned{IFF_UP} : 0U, .ifi_change = IFF_UP})
      .run(socket, "bring a link up or down");
}

void set_mtu(int socket, int ifindex, std::size_t mtu) {
  netlink::Request(RTM_NEWLINK, 0, ifinfomsg{.ifi_index = ifindex})
      .put_number(IFLA_MTU, mtu)
      .run(socket, "set an MTU");
}

netlink::Request address_request(std::uint16_t type, int ifindex, const Link& link, const Address& address) {
  const ifaddrmsg header{netlink::af_of(address.family), link.plen(address.family), 0, RT_SCOPE_UNIVERSE,
                         static_cast<unsigned>(ifindex)};
  netlink::Request request(type, type == RTM_NEWADDR ? create : 0, header);
  request.put_bytes(IFA_LOCAL, address.bytes());
  if (const auto peer = link.peer(address.family)) request.put_bytes(IFA_ADDRESS, peer->bytes());
  return request;
}

netlink::Request local_route_request(std::uint16_t type, const SpecificPrefix& both) {
  const auto& [prefix, source] = both;
  const rtmsg route{.rtm_family = netlink::af_of(prefix.address.family),
                    .rtm_dst_len = prefix.plen,
                    .rtm_src_len = source.plen,
                    .rtm_table = RT_TABLE_MAIN,
                    .rtm_protocol = RTPROT_STATIC,
                    .rtm_type = RTN_UNICAST};
  // Not in place of the daemon's own route to that prefix.
  netlink::Request request(type, type == RTM_NEWROUTE ? NLM_F_CREATE : 0, route);
  request.put_bytes(RTA_DST, prefix.address.bytes()).put_number(RTA_OIF, loopback_ifindex);
  if (source.plen != 0) request.put_bytes(RTA_SRC, source.address.bytes());
  return request;
}

// With offload, captures would show the daemon's packets with unfinished checksums.
void compute_checksums_in_software(int socket, const std::string& name) {
  ethtool_value off{ETHTOOL_STXCSUM, 0};
  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  request.ifr_data = reinterpret_cast<char*>(&off);
  checked(::ioctl(socket, SIOCETHTOOL, &request), "turn checksum offload off");
}

struct KernelRoute {
  int error = 0;
  unsigned type = RTN_UNSPEC;
  int ifindex = 0;
  std::optional<Address> gateway;
};

KernelRoute route_in(const nlmsghdr& message) {
  const netlink::Attributes attributes(message, sizeof(rtmsg));
  const auto gateway = attributes.address(RTA_GATEWAY);
  return {0, netlink::header_of<rtmsg>(message).rtm_type,
          static_cast<int>(attributes.number(RTA_OIF).value_or(0)),
          gateway ? gateway : attributes.address(RTA_VIA, sizeof(rtvia))};
}

KernelRoute look_up(int socket, const Address& destination, int ifindex = 0,
                    const std::optional<Address>& source = {}) {
  KernelRoute route;
  netlink::Request request(RTM_GETROUTE, 0, rtmsg{.rtm_family = netlink::af_of(destination.family)});
  request.put_bytes(RTA_DST, destination.bytes()).put_number(RTA_OIF, ifindex);
  if (source) request.put_bytes(RTA_SRC, source->bytes());
  const int error = request.ask(socket, [&](const nlmsghdr& reply) { route = route_in(reply); });
  route.error = error;
  return route;
}

// IPv6 routes that share a nexthop object, as FRR's do, share a cached lookup too. Once the route that filled
// that cache is deleted, Linux answers a lookup of the others with ENETUNREACH, though it still forwards by
// them.
std::optional<KernelRoute> route_by_nexthop_object(int socket, const Address& destination,
                                                   const std::optional<Address>& source) {
  std::optional<KernelRoute> best;
  std::pair longest(-1, -1);
  netlink::Request(RTM_GETROUTE, 0, rtmsg{.rtm_family = AF_INET6}).dump(socket, [&](const nlmsghdr& message) {
    const auto& header = netlink::header_of<rtmsg>(message);
    const netlink::Attributes attributes(message, sizeof(rtmsg));
    const auto matches = [&](std::uint16_t type, unsigned plen, const Address& address) {
      return Prefix::of(attributes.address(type).value_or(Address{}), plen).contains(address);
    };
    const std::pair<int, int> lengths(header.rtm_dst_len, header.rtm_src_len);
    if (header.rtm_table != RT_TABLE_MAIN || lengths <= longest ||
        !matches(RTA_DST, header.rtm_dst_len, destination) ||
        !matches(RTA_SRC, header.rtm_src_len, source.value_or(Address{})))
      return;
    longest = lengths;
    const bool is_such = header.rtm_type == RTN_UNICAST && attributes.number(RTA_NH_ID);
    best = is_such ? std::optional(route_in(message)) : std::nullopt;
  });
  return best;
}

}  // namespace

Wiring::Wiring(Sandbox& sandbox, const std::vector<Port*>& ports)
    : sandbox_(sandbox),
      ports_(ports),
      injector_(sandbox.take(Handle::outer_packets)),
      interfaces_(ports.size()) {
  set_up(inner(), loopback_ifindex, true);
  for (const Port* port : ports) change(*port, interfaces_[port->index]);
  for (const Port* port : ports) await(*port);
}

const Port* Wiring::port_at(int ifindex) const {
  const auto interface = std::ranges::find(interfaces_, ifindex, &Interface::ifindex);
  return interface != interfaces_.end() ? ports_[interface - interfaces_.begin()] : nullptr;
}

void Wiring::follow(const Port& port) {
  change(port, interfaces_[port.index]);
  await(port);
}

void Wiring::change(const Port& port, Interface& interface) {
  if (port.state == PortState::deleted) {
    if (std::exchange(interface.state, port.state) == PortState::deleted) return;
    return netlink::Request(RTM_DELLINK, 0, ifinfomsg{.ifi_index = interface.ifindex})
        .run(inner(), "delete a link");
  }
  const bool tunnel = port.link->kind == LinkKind::tunnel;
  if (interface.state == PortState::deleted) {
    interface.ifindex = ++last_ifindex_;
    interface.state = PortState::down;
    interface.mtu = tunnel ? 0 : port.link->mtu;
    interface.addresses.clear();
    tunnel ? add_tunnel(port, interface) : add_veth(port, interface);
  }
  if (std::exchange(interface.mtu, port.link->mtu) != port.link->mtu) {
    set_mtu(inner(), interface.ifindex, interface.mtu);
    if (!tunnel) set_mtu(outer(), interface.outer_ifindex(), interface.mtu);
  }
  if (interface.state != port.state) set_state(port, interface);
  if (port.state == PortState::down) return;
  set_addresses(port, interface);
  for (const auto& [address, mac] : interface.neighbours) add_neighbour(interface, address, mac);
}

void Wiring::set_state(const Port& port, Interface& interface) {
  interface.state = port.state;
  if (const int carrier = port.state != PortState::no_carrier ? 1 : 0; interface.tunnel) {
    checked(::ioctl(interface.tunnel.get(), TUNSETCARRIER, &carrier), "set a tunnel's carrier");
  } else {
    set_up(outer(), interface.outer_ifindex(), carrier != 0);
  }
  set_up(inner(), interface.ifindex, port.state != PortState::down);
  if (port.state == PortState::down) interface.addresses.erase(Family::ipv6);  // The kernel has dropped it.
}

void Wiring::set_addresses(const Port& port, Interface& interface) {
  for (const Family family : {Family::ipv6, Family::ipv4}) {
    const auto old = interface.addresses.find(family);
    const bool wanted = family == Family::ipv6 || port.has_ipv4;
    if (old != interface.addresses.end()) {
      if (wanted && old->second == port.address(family)) continue;
      address_request(RTM_DELADDR, interface.ifindex, *port.link, old->second)
          .run(inner(), "remove an address");
      interface.addresses.erase(old);
    }
    if (!wanted) continue;
    interface.addresses[family] = port.address(family);
    address_request(RTM_NEWADDR, interface.ifindex, *port.link, port.address(family))
        .run(inner(), "add an address");
  }
}

// The kernel finishes in the background.
void Wiring::await(const Port& port) {
  const int ifindex = interfaces_[port.index].ifindex;
  const auto is_ready = [&] {
    unsigned flags = 0;
    netlink::Request(RTM_GETLINK, 0, ifinfomsg{.ifi_index = ifindex})
        .ask(inner(), [&](const nlmsghdr& reply) { flags = netlink::header_of<ifinfomsg>(reply).ifi_flags; });
    if (port.state != PortState::up) return (flags & IFF_RUNNING) == 0;
    return (flags & IFF_RUNNING) != 0 && look_up(inner(), port.link_local, ifindex).type == RTN_LOCAL;
  };
  for (const auto deadline = std::chrono::steady_clock::now() + 5min; !is_ready();) {
    if (std::chrono::steady_clock::now() > deadline) throw Error("the sandbox's links did not come up");
    std::this_thread::sleep_for(100us);
  }
}

void Wiring::add_veth(const Port& port, const Interface& interface) {
  // One queue each way: by default a veth allocates one for every CPU.
  const auto describe = [&](netlink::Request& request) {
    request.put_bytes(IFLA_IFNAME, name_of(port) + '\0').put_number(IFLA_MTU, port.link->mtu);
    request.put_number(IFLA_NUM_TX_QUEUES, 1).put_number(IFLA_NUM_RX_QUEUES, 1);
  };
  netlink::Request request(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL, ifinfomsg{.ifi_index = interface.ifindex});
  describe(request);
  request.put_bytes(IFLA_ADDRESS, port.mac).nest(IFLA_LINKINFO, [&] {
    request.put_bytes(IFLA_INFO_KIND, std::string_view("veth")).nest(IFLA_INFO_DATA, [&] {
      request.nest(VETH_INFO_PEER, [&] {
        request.put_header(ifinfomsg{.ifi_index = interface.outer_ifindex()});
        describe(request);
        request.put_number(IFLA_NET_NS_FD, sandbox_.get(Handle::outer_namespace));
      });
    });
  });
  request.run(inner(), "create a veth pair, which needs the kernel's veth module");
  compute_checksums_in_software(inner(), name_of(port));
}

void Wiring::add_tunnel(const Port& port, Interface& interface) {
  if (!interface.tunnel) interface.tunnel = sandbox_.take_tunnel();
  if (!interface.tunnel) throw Unavailable("this user cannot open /dev/net/tun");
  ifreq request{};
  name_of(port).copy(request.ifr_name, IFNAMSIZ - 1);
  request.ifr_flags = IFF_TUN | IFF_NO_PI;
  checked(::ioctl(interface.tunnel.get(), TUNSETIFINDEX, &interface.ifindex), "number a tunnel");
  checked(::ioctl(interface.tunnel.get(), TUNSETIFF, &request), "create a tunnel");
}

void Wiring::set_local_routes(const std::set<SpecificPrefix>& prefixes) {
  for (const SpecificPrefix& prefix : local_routes_) {
    // A daemon may have put its own in that place.
    if (!prefixes.contains(prefix)) local_route_request(RTM_DELROUTE, prefix).ask(inner());
  }
  for (const SpecificPrefix& prefix : prefixes) {
    if (!local_routes_.contains(prefix))
      local_route_request(RTM_NEWROUTE, prefix)
          .run(inner(), "add a route to " + to_string(prefix.destination));
  }
  local_routes_ = prefixes;
}

void Wiring::know_neighbour(const Port& port, const Address& address, const capture::MacAddress& mac) {
  Interface& interface = interfaces_[port.index];
  if (!interface.tunnel && interface.neighbours.emplace(address, mac).second)
    add_neighbour(interface, address, mac);
}

void Wiring::add_neighbour(const Interface& interface, const Address& address,
                           const capture::MacAddress& mac) {
  const ndmsg entry{.ndm_family = netlink::af_of(address.family),
                    .ndm_ifindex = interface.ifindex,
                    .ndm_state = NUD_PERMANENT};
  netlink::Request(RTM_NEWNEIGH, create, entry)
      .put_bytes(NDA_DST, address.bytes())
      .put_bytes(NDA_LLADDR, mac)
      .run(inner(), "add a neighbour entry");
}

void Wiring::inject(const Port& port, ByteView ethernet_frame) {
  const Interface& interface = interfaces_[port.index];
  if (!interface.tunnel) return injector_.write(interface.outer_ifindex(), ethernet_frame);
  const ByteView packet = ethernet_frame.subspan(ETH_HLEN);
  checked(::write(interface.tunnel.get(), packet.data(), packet.size()), "put a packet into a tunnel");
}

void Wiring::drain(const Port& port) const {
  char start = 0;
  while (::read(interfaces_[port.index].tunnel.get(), &start, 1) > 0) continue;
}

Forwarding Wiring::route_to(const Address& destination, const std::optional<Address>& source) {
  KernelRoute route = look_up(inner(), destination, 0, source);
  if (route.error == ENETUNREACH && destination.family == Family::ipv6)
    route = route_by_nexthop_object(inner(), destination, source).value_or(route);
  if (route.error == ENETUNREACH) return {Forwarding::Action::no_route};
  if (route.error != 0) return {Forwarding::Action::blocked};  // Unreachable, blackhole or prohibit.
  const Port* port = port_at(route.ifindex);
  if (port == nullptr) return {Forwarding::Action::local};
  return {Forwarding::Action::forwarded, port, route.gateway.value_or(destination)};
}

}  // namespace babelspec::testbed
