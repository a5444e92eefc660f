#include "reference/router/reception.hpp"

#include "reference/router/hold_time.hpp"
#include "reference/router/neighbour_acquisition.hpp"
#include "reference/router/requests.hpp"
#include "reference/router/route_acquisition.hpp"
#include "reference/wire/decoder.hpp"

namespace babel {
namespace {

// Section 4.
bool is_from_a_neighbour(const Interface& interface, const Datagram& datagram) {
  const Address& source = datagram.source;
  if (datagram.source_port != babel_port || source == interface.source()) return false;
  if (source.family != interface.config.transport) return false;
  if (source.family == Family::ipv6) return source.is_link_local();
  const InterfaceAddresses& own = interface.addresses;
  return Prefix::of(*own.ipv4, own.ipv4_plen).contains(source) ||
         (own.ipv4_peer && own.ipv4_peer->contains(source));
}

// Visits the TLVs of one packet.
struct Dispatcher {
  Node& node;
  Neighbour& neighbour;
  // RFC 9616 pairs these two within a packet, in either order.
  std::optional<Timestamp> transmit;
  std::optional<Echo> echo;

  // Section 3.3.
  void operator()(const AckRequest& request) const {
    if (neighbour.outbox.acks.size() >= node.config.limits.queued_replies) {
      ++node.counters.replies_dropped;
      return;
    }
    neighbour.outbox.acks.push_back({request.opaque});
    neighbour.outbox.send_by(
        std::min(node.urgently(*neighbour.interface), node.within(request.interval.duration() / 4)));
  }

  void operator()(const Hello& hello) {
    handle_hello(node, neighbour, hello);
    if (hello.timestamp) transmit = hello.timestamp;
  }

  void operator()(const Ihu& ihu) {
    if (ihu.address && ihu.address != neighbour.interface->source()) return;
    handle_ihu(node, neighbour, ihu);
    if (ihu.echo) echo = ihu.echo;
  }

  void operator()(const Ack& ack) const { handle_ack(node, neighbour, ack); }
  void operator()(const Update& update) const { handle_update(node, neighbour, update); }
  void operator()(const RouteRequest& request) const { handle_route_request(node, neighbour, request); }
  void operator()(const SeqnoRequest& request) const { handle_seqno_request(node, neighbour, request); }
  // Padding, and the TLVs that only feed the parser state.
  void operator()(const auto& /*other*/) const {}
};

}  // namespace

void receive_packet(Node& node, Interface& interface, const Datagram& datagram, Timestamp arrival) {
  ++node.counters.packets_received;
  Transport& transport = node.environment.transport;
  // The TLVs of RFC 8967 mean nothing here, but under a transport that signs they are not unknown.
  const Extensions extensions{transport.overhead(interface.id) != 0, node.config.source_specific,
                              node.config.v4_via_v6};
  Decoder decoder(datagram.payload, datagram.source, extensions);
  const bool acceptable = is_from_a_neighbour(interface, datagram) &&
                          decoder.defect() == HeaderDefect::none &&
                          transport.admit(interface.id, interface.source(), datagram);
  Neighbour* neighbour = acceptable ? find_or_add_neighbour(node, interface, datagram.source) : nullptr;
  if (neighbour == nullptr) {
    ++node.counters.packets_ignored;
    return;
  }

  Dispatcher dispatcher{node, *neighbour};
  while (const Tlv* tlv = decoder.next()) {
    if (tlv->ignored == Ignored::no) {
      std::visit(dispatcher, tlv->body);
    } else {
      ++node.counters.tlvs_ignored;
    }
  }
  if (dispatcher.transmit && interface.config.rtt.timestamps) {
    // An Origin from before a restart is by another clock, and may look recent by chance.
    if (dispatcher.echo && arrival - dispatcher.echo->origin > node.now - interface.up_since)
      dispatcher.echo.reset();
    neighbour->rtt.receive(*dispatcher.transmit, dispatcher.echo, arrival, interface.config.rtt);
  }
  recompute_cost(node, *neighbour);
}

}  // namespace babel
