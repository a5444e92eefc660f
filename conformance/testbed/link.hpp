#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "conformance/capture/frame.hpp"
#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::testbed {

class Device;
struct Link;

// As the device's system sees its interface. Frames pass only while it is up.
enum class PortState : std::uint8_t { up, down, no_carrier, deleted };

enum class LinkKind : std::uint8_t {
  ethernet,
  point_to_point,  // Each address names the far end's, and has no subnet.
  unnumbered,      // A router has one IPv4 address for all such links, with no subnet.
  tunnel,          // IP packets with no Ethernet header.
};

// A device's attachment to a link.
struct Port {
  Device* device = nullptr;
  Link* link = nullptr;
  std::size_t index = 0;  // Among the device's ports.
  capture::MacAddress mac{};
  Address link_local;
  Address ipv4;
  PortState state = PortState::up;
  bool has_ipv4 = true;

  const Address& address(Family family) const { return family == Family::ipv4 ? ipv4 : link_local; }
};

// A broadcast segment. Its conditions apply to each frame and receiver, and may be changed at any time.
struct Link {
  static constexpr std::uint8_t ipv4_plen = 24;

  std::size_t index = 0;
  std::string name;
  std::size_t mtu = 1500;
  LinkKind kind = LinkKind::ethernet;  // These two are set before anything is attached.
  unsigned far_host = 2;               // On a point-to-point link, the first port's peer.

  Duration delay{};   // One way.
  Duration jitter{};  // Up to this much is added to the delay.
  double loss = 0;
  double duplication = 0;

  std::deque<Port> ports;

  // Host N of link L is fe80::L+1:N and 10.66.L.N, or 10.67.0.N if the link is unnumbered.
  Address address_of(unsigned host, Family family) const;
  std::uint8_t plen(Family family) const;
  std::optional<Address> peer(Family family) const;
};

// A UDP datagram on a link, from the moment that its sender lets go of it.
struct Frame {
  Instant time;
  const Port* from = nullptr;
  Datagram datagram;  // Its payload is the member below.
  Bytes payload;
  std::vector<Bytes> as_captured;  // Empty unless a real network stack made it; several if fragmented.

  Frame() = default;
  Frame(const Frame&) = delete;
  Frame& operator=(const Frame&) = delete;

  bool is_for(const Port& port) const {
    const Address& to = datagram.destination;
    return &port != from && port.link == from->link && (to.is_multicast() || to == port.address(to.family));
  }

  // The Ethernet frames that carry it.
  std::vector<Bytes> ethernet() const;
};

}  // namespace babelspec::testbed
