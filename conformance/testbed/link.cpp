#include "conformance/testbed/link.hpp"

#include "conformance/capture/build_frame.hpp"

namespace babelspec::testbed {

Address Link::address_of(unsigned host, Family family) const {
  Address address = family == Family::ipv4 ? Address{.family = family} : link_local_prefix.address;
  if (family == Family::ipv6) {
    store(address.octets, 12, static_cast<std::uint32_t>((index + 1) << 16 | host));
  } else {
    const std::size_t subnet = kind == LinkKind::unnumbered ? 0x0a430000 : 0x0a420000 + (index << 8);
    store(address.octets, 0, static_cast<std::uint32_t>(subnet + (host & 0xff)));
  }
  return address;
}

std::uint8_t Link::plen(Family family) const {
  if (family == Family::ipv6) return kind == LinkKind::point_to_point ? 128 : link_local_prefix.plen;
  return kind == LinkKind::point_to_point || kind == LinkKind::unnumbered ? 32 : ipv4_plen;
}

std::optional<Address> Link::peer(Family family) const {
  return kind == LinkKind::point_to_point ? std::optional(address_of(far_host, family)) : std::nullopt;
}

std::vector<Bytes> Frame::ethernet() const {
  if (!as_captured.empty()) return as_captured;
  capture::MacAddress destination{};
  if (datagram.destination.is_multicast()) {
    destination = capture::multicast_mac(datagram.destination);
  } else {
    for (const Port& port : from->link->ports) {
      if (is_for(port)) destination = port.mac;
    }
  }
  return capture::build_frames(from->mac, destination, datagram, from->link->mtu,
                               static_cast<std::uint16_t>(time.time_since_epoch().count()));
}

}  // namespace babelspec::testbed
