#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "conformance/testbed/packet_socket.hpp"
#include "conformance/testbed/sandbox/sandbox.hpp"
#include "conformance/testbed/speaker.hpp"

namespace babelspec::testbed {

// The interfaces, addresses and routes of a sandbox's kernel. Each port is a veth pair, or a tun device.
class Wiring {
 public:
  // Returns once the links can be used.
  Wiring(Sandbox& sandbox, const std::vector<Port*>& ports);

  static std::string name_of(const Port& port) { return "link" + std::to_string(port.index); }
  const Port* port_at(int ifindex) const;

  // Brings the interface into line with the port, and returns once the kernel has announced that.
  void follow(const Port& port);
  // Static routes to the loopback interface, for the daemon to redistribute.
  void set_local_routes(const std::set<SpecificPrefix>& prefixes);
  // The kernel's timers stay real, so it must never have to wait for neighbour discovery.
  void know_neighbour(const Port& port, const Address& address, const capture::MacAddress& mac);

  void inject(const Port& port, ByteView ethernet_frame);
  // The tap has seen what a tun device holds, and nobody else reads it.
  void drain(const Port& port) const;

  Forwarding route_to(const Address& destination, const std::optional<Address>& source = {});

 private:
  // What the kernel has been told of a port.
  struct Interface {
    int ifindex = 0;  // One that is made again gets another.
    PortState state = PortState::deleted;
    std::size_t mtu = 0;
    std::map<Family, Address> addresses;
    std::map<Address, capture::MacAddress> neighbours;
    Descriptor tunnel;

    // The two ends differ, or the kernel would put off their carrier change for up to a second.
    int outer_ifindex() const { return 1'000'000 + ifindex; }
  };

  int inner() const { return sandbox_.get(Handle::inner_netlink); }
  int outer() const { return sandbox_.get(Handle::outer_netlink); }
  void change(const Port& port, Interface& interface);
  void add_veth(const Port& port, const Interface& interface);
  void add_tunnel(const Port& port, Interface& interface);
  void set_state(const Port& port, Interface& interface);
  void set_addresses(const Port& port, Interface& interface);
  void add_neighbour(const Interface& interface, const Address& address, const capture::MacAddress& mac);
  void await(const Port& port);

  Sandbox& sandbox_;
  const std::vector<Port*>& ports_;
  PacketSocket injector_;
  std::vector<Interface> interfaces_;
  std::set<SpecificPrefix> local_routes_;
  int last_ifindex_ = 19;  // Clear of the tunnel devices that some kernels put into every namespace.
};

}  // namespace babelspec::testbed
