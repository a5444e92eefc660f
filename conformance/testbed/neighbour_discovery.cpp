#include "conformance/testbed/neighbour_discovery.hpp"

#include <netinet/icmp6.h>

#include "conformance/capture/build_frame.hpp"

namespace babelspec::testbed {
namespace {

constexpr std::size_t ipv6_at = 14;
constexpr std::size_t icmp_at = ipv6_at + 40;

Bytes advertisement(const Port& owner, ByteView solicitation) {
  const Address asker = Address::from(Family::ipv6, solicitation.subspan(ipv6_at + 8));
  Bytes message{ND_NEIGHBOR_ADVERT, 0, 0, 0, 0xe0, 0, 0, 0};  // Router, solicited, override.
  append_bytes(message, owner.link_local.bytes());
  append_bytes(message, Bytes{ND_OPT_TARGET_LINKADDR, 1});
  append_bytes(message, owner.mac);
  store(message, 2, capture::transport_checksum(owner.link_local, asker, IPPROTO_ICMPV6, message));

  Bytes frame;
  append_bytes(frame, solicitation.subspan(6, 6));
  append_bytes(frame, owner.mac);
  append_bytes(frame, Bytes{0x86, 0xdd, 0x60, 0, 0, 0, 0, static_cast<std::uint8_t>(message.size()),
                            IPPROTO_ICMPV6, 255});
  append_bytes(frame, owner.link_local.bytes());
  append_bytes(frame, asker.bytes());
  append_bytes(frame, message);
  return frame;
}

}  // namespace

std::optional<Bytes> answer_solicitation(ByteView frame, const Port& asker) {
  if (frame.size() < icmp_at + 24 || load<std::uint16_t>(frame, 12) != 0x86dd ||
      frame[ipv6_at + 6] != IPPROTO_ICMPV6 || frame[icmp_at] != ND_NEIGHBOR_SOLICIT) {
    return std::nullopt;
  }
  const Address wanted = Address::from(Family::ipv6, frame.subspan(icmp_at + 8));
  for (const Port& port : asker.link->ports) {
    if (&port != &asker && port.link_local == wanted) return advertisement(port, frame);
  }
  return std::nullopt;
}

}  // namespace babelspec::testbed
