// Routers that lack something which most cases build on.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

FAULT("sends nothing", "8966/3.4.1/starts-sending") {
  rig.wiring.on_packet_out.emplace_back([](Packet& packet) { packet.dropped = true; });
}
FAULT("speaks on port 6697", "8966/4/speaks-on-babel-port") {
  rig.wiring.on_packet_out.emplace_back(
      [](Packet& packet) { packet.datagram.source_port = packet.datagram.destination_port = 6697; });
}
FAULT("reads no Hello", "8966/3.4/neighbour-acquired") { rig.drop_in<Hello>(always); }
FAULT("installs no route", "8966/3.5.3/route-installed") {
  rig.wiring.on_install = [](const Prefix&, Gateway*) { return false; };
}

}  // namespace babelspec::faults
