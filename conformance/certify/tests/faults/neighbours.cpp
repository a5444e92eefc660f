// Faults in sections 3.1 to 3.4 and in link sensing.

#include "conformance/certify/tests/rig.hpp"

namespace babelspec::faults {
namespace {

void clamp_interval(Item& item, Interval actual, Duration limit) {
  item.raw = item.raw.interval(std::min(actual, Interval::of(limit)));
}

// Appends an IHU for every address that it ever sent one to, to each Hello that lacks it.
void repeat_ihus_for_ever(Rig& rig, int rxcost) {
  rig.wiring.on_packet_out.emplace_back(
      [=, known = std::set<std::pair<InterfaceId, Address>>()](Packet& packet) mutable {
        if (const Ihu* sent = packet.find<Ihu>())
          return void(known.emplace(packet.interface, *sent->address));
        for (const auto& [interface, address] : known) {
          if (interface == packet.interface && packet.find<Hello>())
            packet.add(ihu(ae_of(address), address, rxcost, 12s));
        }
      });
}

}  // namespace

FAULT("speaks over IPv4 too", "8966/3.1/ipv4-routes-over-ipv6") {
  rig.out<NextHop>([&](auto&, Item& item) {
    rig.emit(item.packet->interface, {{padn(0)}}, {}, multicast_group(Family::ipv4));
  });
}

FAULT("ignores unicast Updates", "8966/3.1/update-by-unicast") {
  rig.drop_in<Update>([](auto&, Item& item) { return !item.packet->multicast(); });
}

FAULT("ignores Multicast Hellos that come by unicast", "8966/3.1/multicast-hello-by-unicast") {
  rig.drop_in<Hello>([](auto& hello, Item& item) { return !hello.unicast && !item.packet->multicast(); });
}

FAULT("reads 32 TLVs of a packet", "8966/3.1/every-tlv-of-a-packet") {
  rig.wiring.on_packet_in.emplace_back(
      [](Packet& packet) { packet.items.resize(std::min<std::size_t>(packet.items.size(), 32)); });
}

FAULT("crashes on an empty packet", "8966/3.1/empty-packet") {
  rig.wiring.on_bytes_in = [](Bytes& bytes) {
    if (bytes.size() == packet_header_size) Rig::crash();
  };
}

FAULT("never jitters", "8966/3.1/jitter-applied") { rig.wiring.steady_random = true; }

FAULT("holds unicast packets back",
      "8966/3.1/reply-within 8966/4.6.3/ack-within 8966/3.8.1.2/forwarded-urgently") {
  rig.wiring.on_packet_out.emplace_back([](Packet& packet) {
    if (!packet.multicast() && !packet.find<Hello>()) packet.delay = 2500ms;
  });
}

FAULT("never acknowledges", "8966/3.3/ack-request-answered") { rig.drop_in<AckRequest>(always); }

FAULT("acknowledges unicast requests only", "8966/3.3/multicast-ack-request") {
  rig.drop_in<AckRequest>([](auto&, Item& item) { return item.packet->multicast(); });
}

FAULT("acknowledges one request a packet", "8966/3.3/each-ack-request") {
  rig.drop_in<AckRequest>(
      [](auto& request, Item& item) { return &request != item.packet->find<AckRequest>(); });
}

FAULT("acknowledges an Opaque value once", "8966/3.3/each-requester") {
  rig.drop_in<AckRequest>(
      [seen = std::set<int>()](auto& request) mutable { return !seen.insert(request.opaque).second; });
}

FAULT("wants every packet acknowledged", "8966/3.3/ack-requests-sparing") {
  rig.out<Hello>([](auto&, Item& item) { item.packet->add(ack_request(9)); });
}

FAULT("reads an Acknowledgment Request's Interval as signed", "8966/4.6.3/longest-interval") {
  rig.drop_in<AckRequest>([](auto& request) { return request.interval.centiseconds >= 0x8000; });
}

FAULT("takes an Opaque value of 0 for none", "8966/4.6.4/opaque-extremes") {
  rig.drop_in<AckRequest>([](auto& request) { return request.opaque == 0; });
}

FAULT("gives up at an Acknowledgment's sub-TLVs", "8966/4.6.4/unsolicited-ack") {
  rig.in<Ack>([](auto&, Item& item) {
    if (!item.tlv.sub_tlvs.empty()) item.drop_rest();
  });
}

FAULT("tells neighbours apart by address alone", "8966/3.2.4/one-address-on-two-links") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (!update.prefix) rig.feed(0, item.packet->datagram.source, {{item.raw}});
  });
}

FAULT("tells neighbours apart by link alone", "8966/3.2.4/two-addresses-on-one-link") {
  rig.in<Update>([&](auto& update, Item& item) {
    if (update.prefix) return;
    for (const auto& each : rig.router()->neighbours())
      rig.feed(item.packet->interface, each.address, {{item.raw}});
  });
}

FAULT("takes Unicast Hellos for Multicast ones",
      "8966/3.2.4/unicast-hellos- 8966/A.2.1/multicast-hellos-suffice") {
  rig.in<Hello>([](auto& hello, Item& item) {
    if (hello.unicast) item.raw = item.raw.flags(0);
  });
}

FAULT("sends no IHU", "8966/3.4/newcomer-acquired") { rig.drop_out<Ihu>(always); }

FAULT("never forgets a neighbour",
      "8966/3.4/silent-neighbour 8966/4.6.6/rxcost-reports 8966/3.4.2/ihus-rarer") {
  repeat_ihus_for_ever(rig, 96);
}

FAULT("stops its Hellos on one link", "8966/3.4.1/hellos-on-every-link 8966/3.4.1/hello-promise-kept") {
  rig.drop_out<Hello>(
      [&](auto&, Item& item) { return item.packet->interface == 1 && rig.time() > Instant(50s); });
}

FAULT("takes an Interval of 0 literally", "8966/3.4.1/unscheduled-hello-keeps-link") {
  rig.in<Hello>([](auto& hello, Item& item) {
    if (!hello.scheduled()) item.raw = item.raw.interval(10ms);
  });
}

FAULT("takes an Interval of 0 for never", "8966/3.4.1/unscheduled-hello-keeps-deadline") {
  rig.in<Hello>([](auto& hello, Item& item) {
    if (!hello.scheduled()) item.raw = item.raw.interval(infinite_interval);
  });
}

FAULT("expects Hellos every 4 s",
      "8966/3.4.1/longer-hello-interval 8966/3.4.1/hello-interval-is-unsigned "
      "8966/A.1/hello-timer-has-margin") {
  rig.in<Hello>([](auto& hello, Item& item) { clamp_interval(item, hello.interval, 3900ms); });
}

FAULT("wants each Hello seqno numerically larger",
      "8966/3.4.1/hello-seqno-wraps 8966/3.4.1/restarted-neighbour") {
  rig.drop_in<Hello>([highest = std::map<Address, int>()](auto& hello, Item& item) mutable {
    int& known = highest[item.packet->datagram.source];
    if (!hello.unicast) known = std::max<int>(known, hello.seqno.value);
    return !hello.unicast && hello.seqno.value < known;
  });
}

FAULT("never sends Hello seqno 0", "8966/3.4.1/own-hello-seqno-wraps") {
  rig.out<Hello>([](auto& hello, Item& item) {
    if (hello.seqno == Seqno{0}) item.raw = item.raw.seqno({1});
  });
}

FAULT("never takes a lost neighbour back", "8966/3.4.1/link-returns") {
  rig.drop_in<Hello>([&rig, due = std::map<Address, Instant>()](auto& hello, Item& item) mutable {
    Instant& deadline = due.try_emplace(item.packet->datagram.source, never).first->second;
    if (rig.time() > deadline) return true;
    if (hello.scheduled() && !hello.unicast) deadline = rig.time() + hello.interval.duration() * 5 / 2;
    return false;
  });
}

FAULT("sends one IHU a packet and forgets the rest",
      "8966/3.4.2/ihus-to-every-neighbour 8966/3.4.2/ihu-promise-kept") {
  rig.drop_out<Ihu>([](auto& ihu, Item& item) { return &ihu != item.packet->find<Ihu>(); });
}

FAULT("puts off all IHUs when one neighbour asks for routes", "8966/3.4.2/ihus-despite-busy") {
  const auto resume = std::make_shared<Instant>();
  rig.in<RouteRequest>([=, &rig](auto& request, Item& item) {
    if (!request.prefix && item.packet->interface == 0) *resume = rig.time() + 10s;
  });
  rig.drop_out<Ihu>([=, &rig](auto&) { return rig.time() < *resume; });
}

FAULT("takes every finite txcost for 96",
      "8966/3.4.2/txcost-follows 8966/A.2.1/cost-is-txcost 8966/A.2.2/cost-is-product") {
  rig.in<Ihu>([](auto& ihu, Item& item) {
    if (ihu.rxcost.finite()) item.raw = item.raw.rxcost(96);
  });
}

FAULT("expects IHUs every 20 s", "8966/3.4.2/ihu-lasts") {
  rig.in<Ihu>([](auto& ihu, Item& item) { clamp_interval(item, ihu.interval, 20s); });
}

FAULT("holds an IHU for ever", "8966/3.4.2/ihu-expires") {
  rig.in<Ihu>([](auto&, Item& item) { item.raw = item.raw.interval(infinite_interval); });
}

FAULT("holds an IHU for half as long again", "8966/B/ihu-hold-time") {
  rig.in<Ihu>([](auto& ihu, Item& item) { item.raw = item.raw.interval(ihu.interval.duration() * 3 / 2); });
}

FAULT("assumes that links are symmetric", "8966/3.4.2/no-route-before-first-ihu") {
  rig.in<Hello>([met = std::set<Address>()](auto&, Item& item) mutable {
    if (met.insert(item.packet->datagram.source).second)
      item.packet->add_first(ihu(Ae::wildcard, {}, 96, 1min));
  });
}

FAULT("lets a link be free", "8966/3.4.3/cost-positive") {
  rig.out<Update>([](auto& update, Item& item) {
    if (update.metric.value == usual_metric + 1) item.raw = item.raw.metric(usual_metric);
  });
}

FAULT("never misses a Hello", "8966/3.4.3/cost-infinite-without-hellos") {
  rig.in<Hello>([](auto&, Item& item) { item.raw = item.raw.interval(infinite_interval); });
}

FAULT("counts an IHU as Hellos", "8966/3.4.3/no-route-before-first-hello") {
  rig.in<Update>([](auto&, Item& item) {
    if (!item.packet->find<Ihu>() || item.packet->find<Hello>()) return;
    for (const int seqno : {2, 1})
      item.packet->add_first(hello(Seqno{} + seqno, 1min).flags(Hello::unicast_flag));
  });
}

FAULT("ignores an infinite Rxcost",
      "8966/3.4.3/cost-infinite-with-txcost 8966/3.6/fallback-after-link-loss") {
  rig.drop_in<Ihu>([](auto& ihu) { return !ihu.rxcost.finite(); });
}

FAULT("pays no heed to Hello seqnos", "8966/A.1/skipped-seqnos 8966/A.1/seqno-jump 8966/A.2.2/lossy-rxcost") {
  rig.in<Hello>([count = std::map<Address, Seqno>()](auto& hello, Item& item) mutable {
    Seqno& seqno = count[item.packet->datagram.source];
    if (!hello.unicast) item.raw = item.raw.seqno(seqno = seqno + 1);
  });
}

FAULT("never undoes history", "8966/A.1/late-hello") {
  rig.in<Hello>([&](auto& hello, Item& item) {
    for (const auto& each : rig.router()->neighbours()) {
      const bool is_sender = each.address == item.packet->datagram.source && each.multicast_history != 0;
      if (is_sender && !hello.unicast)
        item.raw = item.raw.seqno(hello.seqno + std::countr_zero(each.multicast_history));
    }
  });
}

FAULT("uses 1 out of 6", "8966/A.2.1/outage-detected 8966/A.2.1/two-in-three") {
  rig.config().interface.k = 1;
  rig.config().interface.j = 6;
}

FAULT("uses 3 out of 3", "8966/A.2.1/one-in-three") { rig.config().interface.k = 3; }

FAULT("treats wireless links as wired",
      "8966/A.2.2/lossless 8966/A.2.2/small-txcost 8966/3.7.4/no-split-horizon") {
  rig.wiring.interface = [](InterfaceConfig& config) {
    config.link_sensing = LinkSensing::k_out_of_j;
    config.split_horizon = true;
  };
}

FAULT("sends no extra IHUs on a lossy link", "8966/B/ihu-with-each-hello") {
  rig.drop_out<Ihu>([&rig, last = std::map<Address, Instant>()](auto& ihu) mutable {
    if (ihu.rxcost.value > 256 && rig.time() < last[*ihu.address] + 7s) return true;
    last[*ihu.address] = rig.time();
    return false;
  });
}

FAULT("has constants of its own",
      "8966/B/hello-interval 8966/B/no-unicast-hellos 8966/B/wired-cost 8966/B/update-interval") {
  InterfaceConfig& config = rig.config().interface;
  config.hello_interval = 3s;
  config.unicast_hello_interval = 10s;
  config.nominal_cost = {100};
  config.update_interval = 20s;
}

FAULT("promises IHUs twice as far apart", "8966/B/ihu-interval") {
  rig.out<Ihu>([](auto& ihu, Item& item) { item.raw = item.raw.interval(2 * ihu.interval.duration()); });
}

FAULT("runs no timer for a neighbour that has sent no scheduled Multicast Hello", "8966/3.4.3/only-") {
  rig.in<Hello>([usual = std::set<Address>()](auto& hello, Item& item) mutable {
    if (hello.scheduled() && !hello.unicast) usual.insert(item.packet->datagram.source);
    if (!usual.contains(item.packet->datagram.source)) item.raw = item.raw.interval(infinite_interval);
  });
}

FAULT("counts one lost Hello a second at most", "8966/A.1/short-interval-outage") {
  rig.in<Hello>([](auto& hello, Item& item) {
    if (hello.scheduled() && hello.interval.duration() < 1s) item.raw = item.raw.interval(1900ms);
  });
}

FAULT("holds some Hellos back for 0.4 s", "8966/4.6.5/short-interval-kept") {
  rig.out<Hello>([&](auto& hello, Item& item) {
    if (rig.setup().hello_interval == 500ms && hello.seqno.value % 16 == 0) item.packet->delay = 390ms;
  });
}

}  // namespace babelspec::faults
