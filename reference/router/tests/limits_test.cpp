// Each of Limits, under a flood that is far beyond it.

#include <gtest/gtest.h>

#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"
#include "support/tests/resource_cap.hpp"

namespace babel::test {
namespace {

constexpr std::size_t limit = 100;
constexpr std::size_t flood = 200'000;

// An honest neighbour and its route are established before the flood, and have to outlive it.
class FloodedRouter : public Rig {
 public:
  explicit FloodedRouter(const Limits& limits)
      : Rig({.limits = limits, .source_specific = true, .v4_via_v6 = true}) {
    for (const InterfaceId id : {0, 1}) add_interface(id);
    run_for(5s);
    hear_tlvs(honest, honest.update(established));
    run_for(1s);
  }

  void expect_to_have_survived() {
    hear_tlvs(honest, AckRequest{0xbabe, {100}});
    run_for(1s);
    EXPECT_TRUE(acknowledged_);
    EXPECT_EQ(table().at(established), (Gateway{honest.interface, honest.address}));
  }

  const Counters& counters() { return router().counters(); }

  const Prefix established = numbered_prefix(flood);
  const Peer& honest = add_peer(0);
  const Peer& hostile = add_peer(1);
  std::size_t acks_sent = 0;
  std::size_t seqno_requests_sent = 0;
  std::size_t retractions_to_acknowledge = 0;

 private:
  void send(InterfaceId /*interface*/, const Datagram& datagram) override {
    for (const Tlv& tlv : decode(datagram.payload, datagram.source)) {
      seqno_requests_sent += tlv.type == TlvType::seqno_request ? 1 : 0;
      acks_sent += tlv.type == TlvType::ack ? 1 : 0;
      retractions_to_acknowledge +=
          tlv.type == TlvType::update && datagram.destination == honest.address ? 1 : 0;
      acknowledged_ |= tlv.type == TlvType::ack && datagram.destination == honest.address;
    }
  }

  babelspec::ResourceCap cap_{16 << 20, 60s};
  bool acknowledged_ = false;
};

TEST(RouterLimit, Neighbours) {
  FloodedRouter rig({.neighbours = limit});
  for (std::uint32_t host = 10; host < 60'010; ++host) rig.hear_tlvs(Peer{0, host_address(host)}, Hello{});
  EXPECT_EQ(rig.router().neighbours().size(), limit + 1);  // One is on the other interface.
  EXPECT_EQ(rig.counters().neighbours_dropped, 60'000 - (limit - 1));
  rig.expect_to_have_survived();
  rig.run_for(70s);
  EXPECT_EQ(rig.router().neighbours().size(), 2);
}

TEST(RouterLimit, SourceSpecificAndV4ViaV6RoutesCountAsRoutes) {
  FloodedRouter rig({.routes = limit});
  rig.hear_many(rig.hostile, flood / 4, [&](std::size_t n) {
    Update update = rig.hostile.update(rig.established);
    update.source_prefix = numbered_prefix(n);
    return n % 2 == 0 ? update
                      : rig.hostile.update(
                            Prefix::of(host_address(static_cast<std::uint32_t>(n), Family::ipv4), 32));
  });
  EXPECT_EQ(rig.router().routes().size(), limit);
  EXPECT_EQ(rig.specific_table().size(), limit / 2);
  EXPECT_EQ(rig.counters().routes_dropped, flood / 4 - (limit - 1));
  rig.expect_to_have_survived();
}

TEST(RouterLimit, Routes) {
  FloodedRouter rig({.routes = limit});
  rig.hear_many(rig.hostile, flood, [&](std::size_t n) { return rig.hostile.update(numbered_prefix(n)); });
  EXPECT_EQ(rig.router().routes().size(), limit);
  EXPECT_EQ(rig.counters().routes_dropped, flood - (limit - 1));
  rig.expect_to_have_survived();
}

// Each reboot frees the neighbour's routes, but their prefixes are held for a minute more.
TEST(RouterLimit, PrefixesInTheirHoldTime) {
  FloodedRouter rig({.routes = limit, .sources = limit});
  Peer rebooting = rig.hostile;
  for (std::size_t first = 0; first < flood; first += limit) {
    rebooting.hello_seqno = rebooting.hello_seqno + 1000;
    rig.greet(rebooting);
    rig.greet(rebooting);
    rig.hear_many(rebooting, limit,
                  [&](std::size_t n) { return rebooting.update(numbered_prefix(first + n)); });
  }
  EXPECT_LE(rig.table().size(), 2 * limit);
  EXPECT_GE(rig.counters().routes_dropped, flood - 2 * limit);
  rig.expect_to_have_survived();
}

TEST(RouterLimit, Sources) {
  FloodedRouter rig({.sources = limit});
  for (std::size_t n = 0; n < 10 * limit; ++n) {
    rig.hear_tlvs(rig.hostile, rig.hostile.update(numbered_prefix(n)));
    rig.run_for(60ms);
  }
  EXPECT_EQ(rig.table().size(), limit);
  EXPECT_EQ(rig.counters().sources_dropped, 10 * limit - (limit - 1));
  rig.expect_to_have_survived();
}

TEST(RouterLimit, SourcesOfOnePrefix) {
  FloodedRouter rig({.sources_per_prefix = limit});
  const auto announce_as = [&](std::uint64_t id) {
    rig.hear_tlvs(rig.hostile, rig.hostile.update(numbered_prefix(0), {id}));
    rig.run_for(60ms);
    return rig.forwards(numbered_prefix(0));
  };
  for (std::uint64_t id = 1; id <= 10 * limit; ++id) EXPECT_EQ(announce_as(id), id <= limit);
  EXPECT_EQ(rig.counters().sources_dropped, 9 * limit);
  rig.expect_to_have_survived();
  rig.run_for(3min);
  EXPECT_TRUE(announce_as(1000));
}

TEST(RouterLimit, PendingRequests) {
  FloodedRouter rig({.pending_requests = limit});
  rig.hear_many(rig.honest, 10 * limit, [&](std::size_t n) { return rig.honest.update(numbered_prefix(n)); });
  rig.hear_many(rig.hostile, 10 * limit,
                [](std::size_t n) { return SeqnoRequest{{}, {1}, 64, {7}, numbered_prefix(n)}; });
  rig.expect_to_have_survived();
  EXPECT_EQ(rig.seqno_requests_sent, limit);
  EXPECT_EQ(rig.counters().requests_dropped, 9 * limit);
}

TEST(RouterLimit, QueuedAcknowledgments) {
  FloodedRouter rig({.queued_replies = limit});
  rig.hear_many(rig.hostile, flood, [](std::size_t) { return AckRequest{1, {100}}; });
  rig.expect_to_have_survived();
  EXPECT_EQ(rig.acks_sent, limit + 1);
  EXPECT_EQ(rig.counters().replies_dropped, flood - limit);
}

// A neighbour may ask for every prefix that there is, and for so many more.
TEST(RouterLimit, QueuedUpdates) {
  FloodedRouter rig({.queued_replies = limit});
  rig.hear_many(rig.hostile, flood, [](std::size_t n) { return RouteRequest{.prefix = numbered_prefix(n)}; });
  EXPECT_EQ(rig.counters().replies_dropped, flood - (limit + 1));
  rig.expect_to_have_survived();
}

TEST(RouterLimit, AcknowledgedHolds) {
  FloodedRouter rig({});
  const auto update = [&](std::size_t n) { return rig.hostile.update(numbered_prefix(n)); };
  rig.hear_tlvs(rig.honest, rig.honest.update(Prefix{}));  // A default route, which each hold hides.
  rig.hear_many(rig.hostile, 5000, update);
  rig.hear_tlvs(rig.hostile, Update{.metric = infinity});
  rig.expect_to_have_survived();
  EXPECT_EQ(rig.retractions_to_acknowledge, 1024);
}

// Were the whole table searched each time, this would take minutes.
TEST(RouterLimit, ANeighbourWithFewRoutesCausesLittleWork) {
  Rig rig;
  rig.add_interface(0);
  const Peer& large = rig.add_peer(0);
  const Peer& small = rig.add_peer(0);
  rig.run_for(5s);
  rig.hear_many(large, flood, [&](std::size_t n) { return large.update(numbered_prefix(n)); });

  const babelspec::ResourceCap cap(16 << 20, 10s);
  const Prefix prefix = numbered_prefix(flood);
  for (std::uint16_t cost = 1; cost <= 30'000; ++cost) {
    rig.hear_tlvs(small, Update{.metric = infinity}, small.update(prefix),
                  Ihu{.rxcost = {cost}, .interval = {1200}});
  }
  EXPECT_EQ(rig.router().selected_route(prefix).value().metric, Metric{30'000});
}

}  // namespace
}  // namespace babel::test
