#include "conformance/testbed/link.hpp"

#include "conformance/capture/build_frame.hpp"

namespace babelspec::testbed {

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
