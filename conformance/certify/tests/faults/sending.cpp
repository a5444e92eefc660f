// Faults in what the router sends, which only the monitor is there to see.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

constexpr RouterId some_id{77};

Prefix some_prefix() { return Prefix::parse("2001:db8:ffff::/48").value(); }

// Sends this packet as well, some time after each Hello on the first link.
void also_send(Rig& rig, const RawPacket& packet, const std::function<void(Datagram&)>& readdress = {}) {
  rig.out<Hello>([=, &rig](auto&, Item& item) {
    if (item.packet->interface == 0) rig.emit(0, packet, 10ms, {}, readdress);
  });
}

void also_send_padding(Rig& rig, const std::function<void(Datagram&)>& readdress) {
  also_send(rig, {{padn(0)}}, readdress);
}

template <typename T>
void scale_promise(Rig& rig, double factor) {
  rig.out<T>([=](auto& body, Item& item) {
    item.raw = item.raw.interval(std::chrono::round<Duration>(body.interval.duration() * factor));
  });
}

}  // namespace

FAULT("jitters past its Hello interval", "8966/3.1/jitter-stays-within-interval") {
  scale_promise<Hello>(rig, 0.8);
}
FAULT("promises Updates too soon", "8966/3.7.1/update-promise-kept") { scale_promise<Update>(rig, 0.4); }

FAULT("sends with a hop limit of 64", "8966/4/sent-with-hop-limit-1") {
  also_send_padding(rig, [](Datagram& datagram) { datagram.hop_limit = 64; });
}
FAULT("sends from another port", "8966/4/sent-between-babel-ports") {
  also_send_padding(rig, [](Datagram& datagram) { datagram.source_port = 50'000; });
}
FAULT("sends from a global address", "8966/4/sent-from-link-local") {
  also_send_padding(rig, [](Datagram& datagram) { datagram.source = some_prefix().address; });
}
FAULT("sends to all nodes", "8966/4/sent-to-group") {
  also_send_padding(rig,
                    [](Datagram& datagram) { datagram.destination = Address::parse("ff02::1").value(); });
}

FAULT("sends a router-id of zero", "8966/4.1.3/sent-router-ids-valid") { also_send(rig, {{router_id({0})}}); }
FAULT("sends version 3", "8966/4.2/sent-with-magic") { also_send(rig, {.body = {padn(0)}, .version = 3}); }
FAULT("counts the header in the body", "8966/4.2/sent-body-fits") {
  also_send(rig, {.body = {padn(0)}, .body_length = 6});
}
FAULT("sends a request in the trailer", "8966/4.2/sent-trailer") {
  also_send(rig, {.body = {padn(0)}, .trailer = {wildcard_request()}});
}
FAULT("counts a TLV's header in its Length", "8966/4.3/sent-tlvs") {
  also_send(rig, {{wildcard_request().claiming_length(4)}});
}
FAULT("counts a sub-TLV's header in its Length", "8966/4.4/sent-sub-tlvs") {
  also_send(rig, {{router_id(some_id).with(RawSubTlv{{1, 2}})}});
}
FAULT("leaves Reserved uninitialised", "8966/4.6/sent-reserved") {
  also_send(rig, {{router_id(some_id).reserved_ones()}});
}

FAULT("wants an Acknowledgment in no time", "8966/4.6.3/sent-ack-request-interval") {
  also_send(rig, {{ack_request(1, 0s)}});
}
FAULT("acknowledges by multicast", "8966/4.6.4/sent-acks-unicast") {
  rig.out<Ack>([](auto&, Item& item) { item.packet->datagram.destination = multicast_group(Family::ipv6); });
}
FAULT("acknowledges with a counter of its own", "8966/4.6.4/sent-acks-were-requested") {
  rig.out<Ack>([](auto& body, Item& item) { item.raw = ack(body.opaque + 1000); });
}

FAULT("sets an undefined Hello flag", "8966/4.6.5/sent-hello-flags") {
  rig.out<Hello>([](auto& hello, Item& item) { item.raw = item.raw.flags(hello.unicast ? 0x8001 : 1); });
}
FAULT("counts Hellos in twos", "8966/4.6.5/sent-hello-seqnos") {
  rig.out<Hello>([](auto& hello, Item& item) { item.raw = item.raw.seqno(hello.seqno + hello.seqno.value); });
}
FAULT("sends some Multicast Hellos to one neighbour", "8966/4.6.5/sent-multicast-hellos") {
  rig.out<Hello>([&](auto& hello, Item& item) {
    const auto neighbours = rig.router()->neighbours();
    if (neighbours.size() < 4 || hello.unicast || hello.seqno.value % 4 != 0 ||
        item.packet->interface != neighbours[0].interface)
      return;
    if (!item.packet->find<Ihu>()) item.packet->datagram.destination = neighbours[0].address;
  });
}
FAULT("multicasts Unicast Hellos", "8966/4.6.5/sent-unicast-hellos") {
  also_send(rig, {{hello({1}, 0s).flags(Hello::unicast_flag)}});
}
FAULT("sends two Hellos at once", "8966/4.6.5/sent-one-hello") {
  rig.out<Hello>([](auto& body, Item& item) {
    if (!body.unicast) item.packet->add(hello(body.seqno, 0s).flags(Hello::unicast_flag));
  });
}

FAULT("sends an IHU with no Interval", "8966/4.6.6/sent-ihu-interval") {
  also_send(rig, {{ihu(Ae::ipv6, some_prefix().address, 96, 0s)}});
}
FAULT("multicasts IHUs with no address", "8966/4.6.6/sent-wildcard-ihus") {
  rig.out<Ihu>(
      [](auto&, Item& item) { item.raw = item.raw.cut_to(6).ae(Ae::wildcard).with(item.sub_tlvs()); });
}
FAULT("sends a wildcard Next Hop", "8966/4.6.8/sent-next-hop-not-wildcard") {
  also_send(rig, {{next_hop(Ae::wildcard, {})}});
}
FAULT("sends a Next Hop in encoding 2", "8966/4.6.8/sent-next-hop-ae") {
  also_send(rig, {{next_hop(some_prefix().address)}});
}

FAULT("sets an undefined Update flag", "8966/4.6.9/sent-update-flags") {
  also_send(rig, {{retraction(some_prefix()).flags(1)}});
}
FAULT("sends an Update with no Interval", "8966/4.6.9/sent-update-interval") {
  also_send(rig, {{router_id(some_id), update(some_prefix()).interval(0s)}});
}
FAULT("compresses across packets", "8966/4.6.9/sent-updates-decompress") {
  also_send(rig, {{retraction(some_prefix()).omitting(4)}});
}
FAULT("leaves out the router-id", "8966/4.6.9/sent-updates-have-router-id") {
  also_send(rig, {{update(some_prefix())}});
}
FAULT("leaves out the IPv4 next hop", "8966/4.6.9/sent-updates-have-next-hop") {
  also_send(rig, {{router_id(some_id), update(Prefix::parse("192.0.2.0/24").value())}});
}
FAULT("sends a finite wildcard", "8966/4.6.9/sent-wildcard-updates") {
  also_send(rig, {{router_id(some_id), wildcard_retraction().metric(1)}});
}
FAULT("sends a wildcard request with a Plen", "8966/4.6.10/sent-wildcard-requests") {
  also_send(rig, {{wildcard_request().plen(8)}});
}
FAULT("sends a wildcard Seqno Request", "8966/4.6.11/sent-seqno-request-not") {
  also_send(rig, {{seqno_request(Prefix{}, some_id, {1}).ae(Ae::wildcard)}});
}
FAULT("sends a Hop Count of 0", "8966/4.6.11/sent-hop-count") {
  also_send(rig, {{seqno_request(some_prefix(), some_id, {1}).hop_count(0)}});
}

FAULT("timestamps a Router-Id", "9616/6/sent-timestamps-in-hello-or-ihu") {
  also_send(rig, {{router_id(some_id).with(timestamp({1}))}});
}
FAULT("sends a short Timestamp in Hellos too", "9616/6.1/sent-hello-timestamp") {
  rig.out<Hello>([](auto&, Item& item) { item.raw = item.raw.with(timestamp({1}).resized(2)); });
}
FAULT("sends a short Timestamp in IHUs too", "9616/6.2/sent-ihu-timestamp") {
  rig.out<Ihu>([](auto&, Item& item) { item.raw = item.raw.with(timestamp({1})); });
}

}  // namespace babelspec::faults
