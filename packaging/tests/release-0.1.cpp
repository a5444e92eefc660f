// A program written against the headers of release 0.1. It must never need a change, nor print anything but
// release-0.1.txt. Structures are filled by position, so that no field can move unnoticed.

#include <cstdio>
#include <deque>
#include <iostream>
#include <reference/router/router.hpp>
#include <reference/wire/decoder.hpp>
#include <reference/wire/encoder.hpp>

namespace {

using namespace babel;
using namespace std::chrono_literals;

Address ip(const char* text) { return Address::parse(text).value(); }
Prefix net(const char* text) { return Prefix::parse(text).value(); }

void use_codec() {
  Encoder encoder(ip("fe80::1"), max_packet_size(Family::ipv6, 1500));
  encoder.add(AckRequest{1, Interval::of(1s)});
  encoder.add(Ack{2});
  encoder.add(Hello{false, Seqno{3}, Interval{400}, Timestamp{}});
  encoder.add(Ihu{Ae::wildcard, Metric{96}, Interval{1200}, ip("fe80::2"), Echo{{4}, {5}}});
  for (const Metric metric : {infinity, Metric{6}}) {
    encoder.add(
        Update{{}, 0, 0, infinite_interval, {7}, metric, net("10.1.0.0/16"), RouterId{8}, ip("10.0.0.1")});
  }
  encoder.add(RouteRequest{{}, net("2001:db8::/32")});
  encoder.add(SeqnoRequest{{}, Seqno{9}, 64, RouterId{10}, net("::/0")});
  encoder.stamp(Timestamp::of(Instant(11us)));
  std::cout << encoder.empty() << ' ' << encoder.room() << '\n';

  Decoder decoder(encoder.packet(), ip("fe80::1"), Extensions{false, false, false});
  std::cout << to_string(decoder.defect()) << '\n';
  while (const Tlv* tlv = decoder.next()) {
    std::cout << tlv->offset << ' ' << to_string(tlv->type) << ' ' << key_of(tlv->type) << ' ';
    for (const std::uint8_t octet : tlv->bytes) std::printf("%02x", octet);
    if (const auto sub_tlv = SubTlvReader(tlv->sub_tlvs).next())
      std::cout << " with " << sub_tlv->body.size();
    if (const auto* update = tlv->accepted<Update>()) std::cout << ' ' << to_string(update->prefix.value());
    std::cout << '\n';
  }
  std::cout << decode(encoder.packet(), ip("fe80::1"), all_extensions).size() << " TLVs\n";
}

struct Host : Clock, Transport, ForwardingTable {
  Host(const Instant& clock, std::uint8_t number)
      : present(clock),
        random(number),
        router(RouterConfig{RouterId{number},
                            Seqno{100},
                            3,
                            200ms,
                            2s,
                            3min,
                            1ms,
                            {FilterRule{net("10.0.0.0/8"), Metric{1000}, 1}},
                            Limits{9, 9, 9, 9, 9, 9}},
               Environment{*this, *this, *this, random}) {
    const InterfaceConfig config{Family::ipv6,
                                 1s,
                                 2s,
                                 4s,
                                 LinkSensing::k_out_of_j,
                                 2,
                                 3,
                                 Metric{50},
                                 true,
                                 false,
                                 false,
                                 2,
                                 RttConfig{true, 10ms, 120ms, Metric{150}, 0.836, 3min}};
    validate(config);
    InterfaceAddresses addresses{ip("fe80::"), std::nullopt, 24, 1500, std::nullopt};
    addresses.link_local->octets[15] = number;
    router.add_interface(1, config, addresses);
    addresses.ipv4 = Address{{192, 0, 2, number}, Family::ipv4};
    router.set_addresses(1, addresses);
  }

  Instant now() override { return present; }
  Timestamp timestamp(Instant instant) override { return Timestamp::of(instant) + 1h; }
  void send(InterfaceId /*interface*/, const Datagram& datagram) override {
    sent.emplace_back(datagram, Bytes(datagram.payload.begin(), datagram.payload.end()));
  }
  void forward(const Prefix& prefix, const Gateway& gateway) override {
    std::cout << "forward " << to_string(prefix) << ' ' << to_string(gateway.address) << '\n';
  }
  void block(const Prefix& prefix) override { std::cout << "block " << to_string(prefix) << '\n'; }
  void remove(const Prefix& prefix) override { std::cout << "remove " << to_string(prefix) << '\n'; }

  void run(Host& other) {
    if (router.next_deadline() <= present) router.run_timers();
    for (; !sent.empty(); sent.pop_front()) {
      sent.front().first.payload = sent.front().second;
      other.router.receive(1, sent.front().first, present);
    }
  }

  const Instant& present;
  std::deque<std::pair<Datagram, Bytes>> sent;
  SeededRandom random;
  Router router;
};

void use_router() {
  Instant present(1h);
  Host a(present, 1);
  Host b(present, 2);
  const auto wait = [&] {
    for (const Instant end = present + 30s; present < end; present += 1ms) {
      a.run(b);
      b.run(a);
    }
  };
  a.router.originate(net("10.1.0.0/16"), Metric{5});
  wait();
  for (const NeighbourStatus& neighbour : b.router.neighbours()) {
    std::cout << to_string(neighbour.address) << ' ' << to_string(neighbour.cost) << ' '
              << neighbour.smoothed_rtt.value().count() << '\n';
  }
  for (const RouteStatus& route : b.router.routes()) {
    std::cout << to_string(route.router_id) << ' ' << to_string(route.seqno) << ' ' << to_string(route.metric)
              << ' ' << route.feasible << route.selected << ' ' << route.gateway.value().interface << '\n';
  }
  a.router.withdraw(net("10.1.0.0/16"));
  wait();
  std::cout << b.router.selected_route(net("10.1.0.0/16")).has_value() << ' '
            << b.router.counters().tlvs_ignored << ' ' << to_string(a.router.router_id()) << ' '
            << to_string(a.router.seqno()) << '\n';
  a.router.add_interface(2, wireless_interface(), {ip("fe80::9")});
  a.router.remove_interface(2);
  Router moved = std::move(a.router);
  moved.shut_down();
  std::cout << (moved.next_deadline() == never) << '\n';
}

}  // namespace

int main() {
  use_codec();
  use_router();
}
