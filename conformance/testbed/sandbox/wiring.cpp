#include "conformance/testbed/sandbox/wiring.hpp"

#include <linux/ethtool.h>
#include <linux/sockios.h>
#include <linux/veth.h>
#include <net/if.h>
#include <sys/ioctl.h>

#include <thread>

#include "reference/netlink/netlink.hpp"

namespace babelspec::testbed {
namespace {

constexpr int loopback_ifindex = 1;
constexpr std::uint16_t create = NLM_F_CREATE | NLM_F_REPLACE;

void bring_up(int socket, int ifindex) {
  netlink::Request(RTM_NEWLINK, 0, ifinfomsg{.ifi_index = ifindex, .ifi_flags = IFF_UP, .ifi_change = IFF_UP})
      .run(socket, "bring a link up");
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

KernelRoute look_up(int socket, const Address& destination, int ifindex = 0) {
  KernelRoute route;
  netlink::Request request(RTM_GETROUTE, 0, rtmsg{.rtm_family = netlink::af_of(destination.family)});
  request.put_bytes(RTA_DST, destination.bytes()).put_number(RTA_OIF, ifindex);
  route.error = request.ask(socket, [&](const nlmsghdr& reply) {
    const netlink::Attributes attributes(reply, sizeof(rtmsg));
    route.type = netlink::header_of<rtmsg>(reply).rtm_type;
    route.ifindex = static_cast<int>(attributes.number(RTA_OIF).value_or(0));
    route.gateway = attributes.address(RTA_GATEWAY);
    if (!route.gateway) route.gateway = attributes.address(RTA_VIA, sizeof(rtvia));
  });
  return route;
}

}  // namespace

const Port* Wiring::port_at(int ifindex, const std::vector<Port*>& ports) {
  const auto index = static_cast<std::size_t>(ifindex - first_ifindex);
  return index < ports.size() ? ports[index] : nullptr;
}

void Wiring::connect(const std::vector<Port*>& ports) {
  bring_up(inner(), loopback_ifindex);
  for (const Port* port : ports) {
    add_veth(*port);
    compute_checksums_in_software(inner(), name_of(*port));
    bring_up(sandbox_.get(Handle::outer_netlink), outer_ifindex(*port));
    bring_up(inner(), inner_ifindex(*port));
    add_address(*port, port->link_local, link_local_prefix.plen);
    add_address(*port, port->ipv4, Link::ipv4_plen);
  }
  // The kernel finishes this in the background.
  const auto deadline = std::chrono::steady_clock::now() + 30s;
  for (const Port* port : ports) {
    while (!is_ready(*port)) {
      if (std::chrono::steady_clock::now() > deadline) throw Error("the sandbox's links did not come up");
      std::this_thread::sleep_for(100us);
    }
  }
}

void Wiring::add_veth(const Port& port) {
  // One queue each way: by default a veth allocates one for every CPU.
  const auto describe = [&](netlink::Request& request) {
    request.put_bytes(IFLA_IFNAME, name_of(port) + '\0').put_number(IFLA_MTU, port.link->mtu);
    request.put_number(IFLA_NUM_TX_QUEUES, 1).put_number(IFLA_NUM_RX_QUEUES, 1);
  };
  netlink::Request request(RTM_NEWLINK, NLM_F_CREATE | NLM_F_EXCL,
                           ifinfomsg{.ifi_index = inner_ifindex(port)});
  describe(request);
  request.put_bytes(IFLA_ADDRESS, port.mac).nest(IFLA_LINKINFO, [&] {
    request.put_bytes(IFLA_INFO_KIND, std::string_view("veth")).nest(IFLA_INFO_DATA, [&] {
      request.nest(VETH_INFO_PEER, [&] {
        request.put_header(ifinfomsg{.ifi_index = outer_ifindex(port)});
        describe(request);
        request.put_number(IFLA_NET_NS_FD, sandbox_.get(Handle::outer_namespace));
      });
    });
  });
  request.run(inner(), "create a veth pair, which needs the kernel's veth module");
}

void Wiring::add_address(const Port& port, const Address& address, std::uint8_t plen) {
  const auto ifindex = static_cast<unsigned>(inner_ifindex(port));
  netlink::Request(RTM_NEWADDR, create,
                   ifaddrmsg{netlink::af_of(address.family), plen, 0, RT_SCOPE_UNIVERSE, ifindex})
      .put_bytes(IFA_LOCAL, address.bytes())
      .run(inner(), "add an address");
}

bool Wiring::is_ready(const Port& port) {
  unsigned flags = 0;
  netlink::Request(RTM_GETLINK, 0, ifinfomsg{.ifi_index = inner_ifindex(port)})
      .ask(inner(), [&](const nlmsghdr& reply) { flags = netlink::header_of<ifinfomsg>(reply).ifi_flags; });
  return (flags & IFF_RUNNING) != 0 &&
         look_up(inner(), port.link_local, inner_ifindex(port)).type == RTN_LOCAL;
}

void Wiring::add_local_route(const Prefix& prefix) {
  const rtmsg route{.rtm_family = netlink::af_of(prefix.address.family),
                    .rtm_dst_len = prefix.plen,
                    .rtm_table = RT_TABLE_MAIN,
                    .rtm_protocol = RTPROT_STATIC,
                    .rtm_type = RTN_UNICAST};
  netlink::Request(RTM_NEWROUTE, create, route)
      .put_bytes(RTA_DST, prefix.address.bytes())
      .put_number(RTA_OIF, loopback_ifindex)
      .run(inner(), "add a route to " + to_string(prefix));
}

void Wiring::add_neighbour(const Port& port, const Address& address, const capture::MacAddress& mac) {
  const ndmsg entry{.ndm_family = netlink::af_of(address.family),
                    .ndm_ifindex = inner_ifindex(port),
                    .ndm_state = NUD_PERMANENT};
  netlink::Request(RTM_NEWNEIGH, create, entry)
      .put_bytes(NDA_DST, address.bytes())
      .put_bytes(NDA_LLADDR, mac)
      .run(inner(), "add a neighbour entry");
}

Forwarding Wiring::route_to(const Address& destination, const std::vector<Port*>& ports) {
  const KernelRoute route = look_up(inner(), destination);
  if (route.error == ENETUNREACH) return {Forwarding::Action::no_route};
  if (route.error != 0) return {Forwarding::Action::blocked};  // Unreachable, blackhole or prohibit.
  const Port* port = port_at(route.ifindex, ports);
  if (port == nullptr) return {Forwarding::Action::local};
  return {Forwarding::Action::forwarded, port, route.gateway.value_or(destination)};
}

}  // namespace babelspec::testbed
