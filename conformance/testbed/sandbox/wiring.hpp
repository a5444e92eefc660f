#pragma once

#include <string>
#include <vector>

#include "conformance/testbed/sandbox/sandbox.hpp"
#include "conformance/testbed/speaker.hpp"

namespace babelspec::testbed {

// The interfaces, addresses and routes of a sandbox's kernel. Each port is a veth pair.
class Wiring {
 public:
  explicit Wiring(Sandbox& sandbox) : sandbox_(sandbox) {}

  static std::string name_of(const Port& port) { return "link" + std::to_string(port.index); }
  // The two ends differ, or the kernel would put off their carrier change for up to a second.
  static int inner_ifindex(const Port& port) { return first_ifindex + static_cast<int>(port.index); }
  static int outer_ifindex(const Port& port) { return 10'000 + inner_ifindex(port); }
  static const Port* port_at(int ifindex, const std::vector<Port*>& ports);

  // Returns once the links can be used.
  void connect(const std::vector<Port*>& ports);
  // A static route to the loopback interface, for the daemon to redistribute.
  void add_local_route(const Prefix& prefix);
  void add_neighbour(const Port& port, const Address& address, const capture::MacAddress& mac);

  Forwarding route_to(const Address& destination, const std::vector<Port*>& ports);

 private:
  // Clear of the tunnel devices that some kernels put into every namespace.
  static constexpr int first_ifindex = 20;

  int inner() const { return sandbox_.get(Handle::inner_netlink); }
  void add_veth(const Port& port);
  void add_address(const Port& port, const Address& address, std::uint8_t plen);
  bool is_ready(const Port& port);

  Sandbox& sandbox_;
};

}  // namespace babelspec::testbed
