// Sections 4 to 4.3: which packets count, how large they are, and how they divide into TLVs.

#include "conformance/cases/fixtures/relay.hpp"

namespace babelspec::script {
namespace {

struct Sender : Relay {
  using Relay::Relay;

  // A TLV whose effect shows that its packet was read: a route, unless the target's routes cannot be seen.
  RawTlv cargo() {
    if (bed.shows(prefix_a)) return update(prefix_a);
    bed.rely_on(Basic::acknowledges);
    return ack_request(0xa);
  }
  Observation arrives() { return bed.shows(prefix_a) ? observer.learns(prefix_a) : peer.hears(an_ack(0xa)); }
  Observation never_arrives() {
    if (bed.shows(prefix_a)) return observer.never_learns(prefix_a);
    Observation ignored = peer.never_hears(an_ack(0xa));
    peer.transmit({{ack_request(0xb)}});
    peer.next(an_ack(0xb), bed.patience());
    return ignored;
  }

  // Sends it in a packet that `spoil` has been at.
  void send_cargo(const std::function<void(RawPacket&)>& spoil) {
    RawPacket packet = peer.completed({{router_id(origin_a), cargo()}});
    spoil(packet);
    peer.send(packet);
  }

  // The largest packet that the link carries, with the cargo at its very end.
  Observation accepts_full_packet() {
    send_cargo([&](RawPacket& packet) {
      const auto filler =
          padding(max_packet_size(bed.transport(), bed.mtu(link0)) - peer.overhead() - packet.bytes().size());
      packet.body.insert(packet.body.end() - 2, filler.begin(), filler.end());
    });
    return arrives();
  }

  // Gives the target enough routes to fill several packets. Returns the frames of a later full dump.
  std::vector<const Heard*> large_dump() {
    bed.require_relaying();
    for (int batch = 0; batch < 20; ++batch, bed.wait(100ms)) {
      RawPacket packet{{router_id(origin_a)}};
      for (int n = 0; n < 25; ++n) packet.body.push_back(update(ipv6(0x1000 + batch * 25 + n)));
      peer.send(packet);
    }
    bed.wait(2 * bed.cycle());
    // A dump starts after a lull.
    for (Mark lull = bed.here();; lull = bed.here()) {
      bed.wait(bed.update_interval() / 4);
      if (observer.heard(any_route(), lull).empty()) break;
      control({bed.now() < bed.stimulus().time + 10 * bed.cycle(), "a pause between full dumps", "none"});
    }
    const Mark start = bed.here();
    observer.next(any_route(), bed.cycle());
    bed.wait(bed.update_interval() / 2);
    HeardList frames = observer.heard(any_route(), start);
    control(at_least("a number of routes in the dump", static_cast<double>(frames.size()), 250));
    frames.erase(std::ranges::unique(frames, {}, &Heard::frame).begin(), frames.end());
    return frames;
  }
};

template <std::size_t mtu>
struct SenderWithMtu : Sender {
  SenderWithMtu(Bed& its_bed, Notebook& its_notebook)
      : Sender((its_bed.set_mtu(mtu), its_bed), its_notebook) {}
};
using NarrowSender = SenderWithMtu<1280>;
using WideSender = SenderWithMtu<9000>;

}  // namespace

CASE(Sender, "rfc8966/4/wrong-source-port-ignored", "A packet from another port is ignored",
     "8966-4-source-port-checked") {
  send_cargo([](RawPacket& packet) { packet.source_port = 6697; });
  must(never_arrives());
}

CASE(Relay, "rfc8966/4/global-source-ignored", "A speaker with a global IPv6 address is ignored",
     "8966-4-source-address-checked") {
  bed.require_outside(Mode::ipv4_transport);
  Neighbour& remote = bed.stranger(link0);
  remote.port().link_local = ipv6(0xbad, 128, 1).address;
  remote.greet();
  remote.send(router_id(origin_a), next_hop(peer.address()), update(prefix_a));
  must(observer.never_learns(prefix_a));
  must(remote.is_never_heard());
}

CASE(OverIpv4, "rfc8966/4/off-link-ipv4-source-ignored",
     "Over IPv4, a speaker from another network is ignored", "8966-4-source-address-checked") {
  Neighbour& remote = bed.stranger(link0);
  remote.port().ipv4 = address("203.0.113.9");
  remote.greet();
  remote.announce(prefix_a);
  must(observer.never_learns(prefix_a));
}

CASE(Sender, "rfc8966/4/full-packet-accepted", "A packet that fills the MTU is read to its end",
     "8966-4-large-packets-received") {
  must(accepts_full_packet());
}

CASE(WideSender, "rfc8966/4/jumbo-frame-accepted", "A packet that fills an MTU of 9000 is read to its end",
     "8966-4-large-packets-received") {
  must(accepts_full_packet());
}

CASE(NarrowSender, "rfc8966/4/small-mtu-respected", "With an MTU of 1280, a large dump needs no fragments",
     "8966-4-size-limit 8966-4-no-jumbograms") {
  const std::size_t limit = bed.transport() == Family::ipv6 ? 1232 : 1252;
  for (const Heard* heard : large_dump()) {
    const std::size_t size = heard->frame->payload.size();
    must({size <= limit, fmt::format("packets of {} octets at most", limit),
          fmt::format("{} in frame {}", size, heard->number), heard});
  }
}

CASE(Sender, "rfc8966/4/packets-filled", "A large dump fills its packets", "8966-4-packets-filled") {
  std::size_t largest = 0;
  for (const Heard* heard : large_dump()) largest = std::max(largest, heard->frame->payload.size());
  const auto room = static_cast<double>(max_packet_size(bed.transport(), bed.mtu(link1)));
  should(at_least("a number of octets in the largest packet", static_cast<double>(largest),
                  std::min(room, 5000.0) * 0.9));
}

CASE(Sender, "rfc8966/3.1/packets-paced", "The packets of a large dump are spaced out", "8966-3.1-pacing") {
  const HeardList frames = large_dump();
  if (frames.size() < 3) skip("the dump fits too few packets");
  std::vector<Duration> gaps;
  for (std::size_t i = 1; i < frames.size(); ++i) gaps.push_back(frames[i]->time() - frames[i - 1]->time());
  std::ranges::sort(gaps);
  const Duration median = gaps[(gaps.size() - 1) / 2];
  should({median >= 500us, "a delay between the packets of a dump",
          fmt::format("{} packets, typically {} microseconds apart", frames.size(), median.count()),
          frames.front()});
}

CASE(Sender, "rfc8966/4.2/bad-magic-ignored", "A packet whose Magic is not 42 is ignored", "8966-4.2-magic") {
  for (const int magic : {0, 43, 42 + 128}) send_cargo([&](RawPacket& packet) { packet.magic = magic; });
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.2/older-version-ignored", "A packet of version 0 or 1 is ignored",
     "8966-4.2-version") {
  for (const int version : {0, 1}) send_cargo([&](RawPacket& packet) { packet.version = version; });
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.2/newer-version-ignored", "A packet of a later version is ignored",
     "8966-4.2-version") {
  for (const int version : {3, 130, 255}) send_cargo([&](RawPacket& packet) { packet.version = version; });
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.2/runt-harmless", "A datagram that is shorter than a header does no harm",
     "8966-4.2-body-length") {
  for (const std::size_t size : {0, 1, 2, 3}) send_cargo([&](RawPacket& packet) { packet.cut_to = size; });
  must(is_unharmed());
}

CASE(Sender, "rfc8966/4.2/body-ends-with-datagram",
     "A Body length beyond the datagram does not revive an earlier packet's octets", "8966-4.2-body-length") {
  // The first leaves the cargo in the target's buffer, as a trailer. The second claims those octets.
  const RawPacket bait{.body = {padn(2)}, .trailer = {router_id(origin_a), cargo()}};
  peer.send(bait);
  control(never_arrives());
  peer.send(bait);
  peer.send({.body = bait.body, .body_length = bait.bytes().size() - packet_header_size});
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.2/trailer-tlvs-ignored", "An Update in the trailer is ignored",
     "8966-4.2-trailer-ignored 8966-4.2-body-length") {
  peer.send({.body = {router_id(origin_a)}, .trailer = {router_id(origin_a), cargo()}});
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.2/padded-trailer-accepted",
     "Padding and unknown TLVs in the trailer leave the body valid",
     "8966-4.2-body-length 8966-4.2-trailer-contents") {
  send_cargo([](RawPacket& packet) { packet.trailer = {pad1(), padn(5), tlv(224, {1, 2, 3})}; });
  must(arrives());
}

CASE(Sender, "rfc8966/4.2/broken-trailer-accepted", "A trailer that is cut short leaves the body valid",
     "8966-4.2-body-length") {
  send_cargo([](RawPacket& packet) { packet.trailer = {padn(1).claiming_length(200)}; });
  should(arrives(), "the RFC does not say what becomes of a packet whose trailer is malformed");
}

CASE(Sender, "rfc8966/4.3/unknown-tlv-skipped", "A TLV of unknown type is skipped", "8966-4.3-unknown-tlv") {
  peer.send(router_id(origin_a), tlv(224, {1, 2, 3}), cargo());
  must(arrives());
}

CASE(Sender, "rfc8966/4.3/empty-and-longest-unknown-tlv", "Unknown TLVs of Length 0 and 255 are skipped",
     "8966-4.3-unknown-tlv 8966-4.3-tlv-length") {
  peer.send(router_id(origin_a), tlv(254, {}), tlv(254, Bytes(255, 0xff)), cargo());
  must(arrives());
}

CASE(Sender, "rfc8966/4.3/unknown-tlv-not-looked-into", "What an unknown TLV holds is not read as TLVs",
     "8966-4.3-unknown-tlv 8966-4.3-tlv-length") {
  peer.send(router_id(origin_a), tlv(224, cargo().bytes()));
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.3/tlv-ends-with-body",
     "A TLV that runs past the body is not completed from the trailer",
     "8966-4.3-tlv-length 8966-4.2-body-length") {
  send_cargo([](RawPacket& packet) { packet.body_length = packet.bytes().size() - packet_header_size - 1; });
  must(never_arrives());
}

CASE(Sender, "rfc8966/4.3/short-update-does-not-borrow",
     "An Update that is too short for its prefix takes nothing from the next TLV",
     "8966-4.3-tlv-length 8966-4.1.5-prefix-size") {
  // The last octet of this prefix is 1, as is the type of the PadN that follows.
  const Prefix subject = ipv6(0x0a01);
  peer.send(router_id(origin_a), update(subject).cut_to(17), padn(0));
  must(observer.never_learns(subject));
}

CASE(Sender, "rfc8966/4.3/truncated-tlvs-harmless", "Each known TLV, cut at each length, does no harm",
     "8966-4.3-tlv-length") {
  Neighbour& vandal = bed.neighbour(link0);
  for (const RawTlv& whole :
       {ack_request(1), ack(1), vandal.hello(), vandal.ihu(), router_id(origin_b), next_hop(vandal.address()),
        update(prefix_b), route_request(prefix_b), seqno_request(prefix_b, origin_b, usual_seqno)}) {
    for (std::size_t length = 0; length < whole.body.size(); ++length)
      vandal.send(router_id(origin_b), whole.cut_to(length));
    bed.wait(100ms);
  }
  must(is_unharmed());
}

CASE(Sender, "rfc8966/4.6.1/pad1-skipped", "Pad1 is one octet, wherever it stands", "8966-4.6.1-pad1") {
  peer.send(pad1(), router_id(origin_a), pad1(), pad1(), pad1(), cargo(), pad1());
  must(arrives());
}

CASE(Sender, "rfc8966/4.6.2/padn-skipped", "PadN is skipped, from Length 0 to 255", "8966-4.6.2-padn") {
  peer.send(padn(0), router_id(origin_a), padn(255), cargo(), padn(1));
  must(arrives());
}

CASE(Sender, "rfc8966/4.6.2/padn-content-ignored", "What PadN holds is not looked at", "8966-4.6.2-padn") {
  peer.send(router_id(origin_a), tlv(1, update(prefix_b).bytes()), update(prefix_a));
  must(observer.learns(prefix_a));
  must(observer.never_learns(prefix_b));
}

}  // namespace babelspec::script
