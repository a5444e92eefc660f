#include "conformance/testbed/cabled_speaker.hpp"

#include <arpa/inet.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>

#include "conformance/testbed/neighbour_discovery.hpp"
#include "support/format.hpp"

namespace babelspec::testbed {
namespace {

struct OpenCable {
  Descriptor socket;
  int ifindex = 0;
  std::size_t mtu = 0;
};

OpenCable open_cable(const std::string& name) {
  const auto ifindex = static_cast<int>(::if_nametoindex(name.c_str()));
  if (ifindex == 0) throw Error("this machine has no interface \"{}\"", name);
  Descriptor socket(::socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0));
  if (!socket) throw system_failure("open " + name + ", which takes root or CAP_NET_RAW");

  ifreq request{};
  name.copy(request.ifr_name, IFNAMSIZ - 1);
  const auto ask = [&](unsigned long what) -> const ifreq& {
    checked(::ioctl(socket.get(), what, &request), "inspect " + name);
    return request;
  };
  if (ask(SIOCGIFHWADDR).ifr_hwaddr.sa_family != ARPHRD_ETHER) throw Error("{} is not Ethernet", name);
  if ((ask(SIOCGIFFLAGS).ifr_flags & IFF_RUNNING) == 0) throw Error("{} is down or has no carrier", name);
  const auto mtu = static_cast<std::size_t>(ask(SIOCGIFMTU).ifr_mtu);

  // The scripted neighbours have MAC addresses of their own. This lasts only as long as the socket.
  const packet_mreq promiscuous{.mr_ifindex = ifindex, .mr_type = PACKET_MR_PROMISC};
  checked(::setsockopt(socket.get(), SOL_PACKET, PACKET_ADD_MEMBERSHIP, &promiscuous, sizeof promiscuous),
          "listen on " + name);
  const sockaddr_ll address{
      .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = ifindex};
  checked(::bind(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address),
          "listen on " + name);
  return {std::move(socket), ifindex, mtu};
}

}  // namespace

void check_cables(const std::vector<std::string>& interfaces) {
  if (interfaces.size() < 2 || interfaces.size() > 3)
    throw Error("--interfaces takes two or three interfaces");
  for (const std::string& name : interfaces) {
    if (std::ranges::count(interfaces, name) > 1) throw Error("--interfaces names {} twice", name);
    open_cable(name);
  }
}

CabledSpeaker::CabledSpeaker(Network& network, Setup setup, const std::vector<std::string>& interfaces)
    : Speaker(network, std::move(setup)), collector_(network) {
  for (Port* port : ports()) {
    OpenCable cable = open_cable(interfaces.at(port->index));
    port->link->mtu = cable.mtu;
    cables_.push_back({interfaces[port->index], cable.ifindex, PacketSocket(std::move(cable.socket))});
  }
}

Forwarding CabledSpeaker::forwarding(const Address& /*destination*/) {
  throw Error("the forwarding table of a router on a cable cannot be read");
}

void CabledSpeaker::step_wall_clock(Duration /*step*/) {
  throw Error("the clock of a router on a cable cannot be stepped");
}

void CabledSpeaker::receive(const Port& port, const Frame& frame) {
  Cable& cable = cables_[port.index];
  for (const Bytes& piece : frame.ethernet()) cable.socket.write(cable.ifindex, piece);
}

void CabledSpeaker::run() {
  for (Port* port : ports()) {
    Cable& cable = cables_[port->index];
    for (int count = 0; count < 4096; ++count) {
      const auto captured = cable.socket.read();
      if (!captured) break;
      if (!captured->outgoing) handle(cable, *port, *captured);
    }
    if (cable.socket.take_drops() != 0) throw Error("frames were lost on {}", cable.name);
  }
}

void CabledSpeaker::handle(Cable& cable, Port& port, const PacketSocket::Captured& captured) {
  if (const auto answer = answer_solicitation(captured.bytes, port))
    return cable.socket.write(cable.ifindex, *answer);

  const capture::ParsedFrame parsed = capture::parse_frame(capture::LinkType::ethernet, captured.bytes);
  const Datagram& datagram = parsed.datagram;
  if (parsed.segment != capture::Segment{} || datagram.source.family != Family::ipv6) return;
  const bool is_babel = parsed.content == capture::Content::udp && datagram.destination_port == babel_port;
  if (is_babel && !cable.heard && datagram.source.is_link_local()) {
    cable.heard = true;
    port.mac = parsed.source_mac;
    port.link_local = datagram.source;
  }
  if (is_babel && cable.heard && parsed.source_mac != port.mac) {
    throw Error("both {} and {} speak Babel on {}; the router under test has to be alone there",
                port.link_local, datagram.source, cable.name);
  }
  // Its other UDP traffic, such as DHCP, is no concern of the suite.
  const bool relevant =
      is_babel || datagram.source_port == babel_port || parsed.content != capture::Content::udp;
  if (cable.heard && relevant && parsed.source_mac == port.mac) collector_.collect(port, captured);
}

std::vector<int> CabledSpeaker::descriptors() const {
  std::vector<int> descriptors;
  descriptors.reserve(cables_.size());
  for (const Cable& cable : cables_) descriptors.push_back(cable.socket.descriptor());
  return descriptors;
}

}  // namespace babelspec::testbed
