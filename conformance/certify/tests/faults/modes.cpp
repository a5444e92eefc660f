// Faults that show in one mode only.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {

FAULT("crashes when it sends a timestamped IHU by unicast", "8966/3.1/mode-unicast-and-timestamps") {
  rig.out<Ihu>([](auto& ihu, Item& item) {
    if (ihu.echo && !item.packet->multicast()) Rig::crash();
  });
}

FAULT("forwards no request when it sends by unicast", "8966/3.1/mode-unicast") {
  rig.drop_out<SeqnoRequest>([&](auto&) { return rig.setup().interfaces[0].unicast; });
}

FAULT("sends Updates by unicast only when it is asked", "8966/3.1/mode-unicast") {
  const auto asked = std::make_shared<Instant>();
  rig.in<RouteRequest>([&rig, asked](auto&, Item&) { *asked = rig.time(); });
  rig.drop_out<Update>(
      [&rig, asked](auto&) { return rig.setup().interfaces[0].unicast && rig.time() > *asked + 2s; });
}

FAULT("sends no retraction on a wireless link", "8966/3.1/mode-wireless") {
  rig.drop_out<Update>(
      [&](auto& update) { return update.is_retraction() && rig.setup().interfaces[0].wireless; });
}

FAULT("acknowledges nothing over IPv4", "8966/3.1/mode-ipv4-transport") {
  rig.drop_out<Ack>([&](auto&) { return rig.setup().transport == Family::ipv4; });
}

FAULT("starves its IHUs when Hellos are frequent", "8966/3.1/mode-short-intervals") {
  rig.drop_out<Ihu>([&](auto&) { return rig.setup().hello_interval == 1s && rig.time() > Instant(9s); });
}

FAULT("checks every MAC as if its packet were multicast, a challenge's reply aside", "8966/3.1/mode-mac") {
  rig.wiring.admits = [](const Arrival& it) { return it.admitted && it.datagram.destination.is_multicast(); };
}

FAULT("heeds no Seqno Request from a neighbour that timestamps",
      "8966/3.1/mode-timestamps 8966/3.1/mode-no-timestamps") {
  const auto stampers = std::make_shared<std::set<Address>>();
  rig.in<Hello>([stampers](auto& hello, Item& item) {
    if (hello.timestamp) stampers->insert(item.packet->datagram.source);
  });
  rig.drop_in<SeqnoRequest>(
      [stampers](auto&, const Item& item) { return stampers->contains(item.packet->datagram.source); });
}

}  // namespace babelspec::faults
