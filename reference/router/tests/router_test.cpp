// The Router's own interface. What it does on the wire is judged by the conformance suite.

#include "reference/router/router.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <map>

#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

using namespace std::chrono_literals;

// Routers on one link with a one-way delay of 32.5 ms.
class RouterLink : public testing::Test, Clock {
 protected:
  struct Host : Transport, ForwardingTable {
    Host(RouterLink& owner, const RouterConfig& config)
        : link(owner), random(owner.hosts_.size()), router(config, {owner, *this, *this, random}) {}

    void send(InterfaceId /*interface*/, const Datagram& datagram) override {
      link.flights_.push_back(
          {link.now_ + 32'500us, datagram, {datagram.payload.begin(), datagram.payload.end()}});
    }
    void forward(const Prefix& prefix, const Gateway& gateway) override {
      table[prefix] = to_string(gateway.address);
    }
    void block(const Prefix& prefix) override { table[prefix] = "blocked"; }
    void remove(const Prefix& prefix) override { EXPECT_EQ(table.erase(prefix), 1); }

    RouterLink& link;
    SeededRandom random;
    Router router;
    InterfaceAddresses addresses;
    std::map<Prefix, std::string> table;
  };

  // The Nth host is fe80::N and 192.0.2.N.
  Host& add_host(const RouterConfig& config = {}, const InterfaceConfig& interface = {}) {
    Host& host = hosts_.emplace_back(*this, config);
    const std::string n = std::to_string(hosts_.size());
    host.addresses = {ip("fe80::" + n), ip("192.0.2." + n), 24};
    host.router.add_interface(1, interface, host.addresses);
    return host;
  }

  void run_for(Duration duration) {
    for (const Instant end = now_ + duration; now_ < end;) {
      Instant next = std::min(end, flights_.empty() ? never : flights_.front().arrival);
      for (const Host& host : hosts_) next = std::min(next, host.router.next_deadline());
      now_ = std::max(now_, next);
      for (; !flights_.empty() && flights_.front().arrival <= now_; flights_.pop_front())
        deliver(flights_.front());
      for (Host& host : hosts_) host.router.run_timers();
    }
  }

  const Prefix v6 = net("2001:db8::/32");
  const Prefix v4 = net("10.0.0.0/8");

 private:
  struct Flight {
    Instant arrival;
    Datagram datagram;
    Bytes payload;
  };

  Instant now() override { return now_; }

  void deliver(Flight& flight) {
    flight.datagram.payload = flight.payload;
    const Address& to = flight.datagram.destination;
    for (Host& host : hosts_) {
      if (to.is_multicast() || to == host.addresses.link_local || to == host.addresses.ipv4) {
        host.router.receive(1, flight.datagram);
      }
    }
  }

  Instant now_{1000h};
  std::deque<Host> hosts_;
  std::deque<Flight> flights_;
};

TEST_F(RouterLink, ExchangesBothFamiliesOverEitherTransport) {
  for (const Family transport : {Family::ipv6, Family::ipv4}) {
    Host& a = add_host({}, {.transport = transport});
    Host& b = add_host({}, {.transport = transport});
    a.router.originate(v6);
    a.router.originate(v4);
    run_for(30s);
    EXPECT_EQ(b.table[v6], to_string(*a.addresses.link_local));
    EXPECT_EQ(b.table[v4], to_string(*a.addresses.ipv4));
    EXPECT_EQ(b.router.neighbours().at(0).smoothed_rtt, 65ms);
    EXPECT_EQ(b.router.selected_route(v6)->metric, Metric{96 + 75});
  }
}

TEST_F(RouterLink, OnAPointToPointLinkOnlyTheFarEndIsANeighbour) {
  Host& a = add_host({}, {.transport = Family::ipv4});
  for (int others = 0; others < 2; ++others) add_host({}, {.transport = Family::ipv4});
  a.addresses.ipv4_plen = 32;
  a.addresses.ipv4_peer = net("192.0.2.3/32");
  a.router.set_addresses(1, a.addresses);
  run_for(10s);
  ASSERT_EQ(a.router.neighbours().size(), 1);
  EXPECT_EQ(a.router.neighbours()[0].address, ip("192.0.2.3"));
}

TEST_F(RouterLink, TimestampsOffOnOneSideMeansNoPenaltyOnEither) {
  Host& a = add_host({}, {.rtt = {.timestamps = false}});
  Host& b = add_host();
  run_for(30s);
  EXPECT_EQ(a.router.neighbours().at(0).cost, Metric{96});
  EXPECT_EQ(b.router.neighbours().at(0).cost, Metric{96});
}

TEST_F(RouterLink, AWithdrawnPrefixIsBlockedThenForgotten) {
  Host& a = add_host();
  Host& b = add_host();
  a.router.originate(v6);
  run_for(10s);
  a.router.withdraw(v6);
  run_for(50s);
  EXPECT_EQ(b.table[v6], "blocked");
  run_for(10s);
  EXPECT_TRUE(b.table.empty());
  EXPECT_TRUE(b.router.routes().empty());
}

TEST_F(RouterLink, AcknowledgmentsEndAHoldThatHidesAShorterPrefix) {
  Host& a = add_host();
  Host& b = add_host();
  a.router.originate(v4);
  a.router.originate(net("10.1.0.0/16"));
  run_for(10s);
  ASSERT_EQ(b.table.size(), 2);
  a.router.withdraw(net("10.1.0.0/16"));
  run_for(1s);
  EXPECT_EQ(b.table.size(), 1);
}

TEST_F(RouterLink, ShuttingDownRetractsAndCleansUp) {
  Host& a = add_host();
  Host& b = add_host();
  a.router.originate(v6);
  b.router.originate(v4);
  run_for(10s);
  a.router.shut_down();
  run_for(40ms);
  EXPECT_TRUE(a.table.empty());
  EXPECT_EQ(a.router.next_deadline(), never);
  EXPECT_EQ(b.table[v6], "blocked");
}

TEST_F(RouterLink, FollowsAddressChanges) {
  Host& a = add_host();
  Host& b = add_host();
  a.router.originate(v4);
  a.router.originate(v6);
  run_for(10s);
  a.addresses.ipv4.reset();
  a.router.set_addresses(1, a.addresses);
  run_for(1s);
  EXPECT_EQ(b.table[v4], "blocked");
  a.addresses.link_local = ip("fe80::99");
  a.router.set_addresses(1, a.addresses);
  run_for(30s);
  EXPECT_EQ(b.table[v6], "fe80::99");
}

TEST_F(RouterLink, FiltersPenaliseOrDiscard) {
  Host& a = add_host();
  Host& b = add_host({.filters = {{v4, {1000}}, {net("::/0")}}}, {.rtt = {.timestamps = false}});
  a.router.originate(v4);
  a.router.originate(v6);
  run_for(10s);
  EXPECT_EQ(b.router.selected_route(v4)->metric, Metric{1096});
  EXPECT_EQ(b.router.selected_route(v6), std::nullopt);
}

TEST_F(RouterLink, RefusesBadArguments) {
  EXPECT_THROW(add_host({.router_id = RouterId{0}}), std::invalid_argument);
  Router& router = add_host().router;
  EXPECT_THROW(router.add_interface(2, {.k = 4}, {ip("fe80::1")}), std::invalid_argument);
  EXPECT_THROW(router.add_interface(2, {}, {ip("2001:db8::1")}), std::invalid_argument);
  EXPECT_THROW(router.add_interface(2, {.transport = Family::ipv4}, {ip("fe80::1")}), std::invalid_argument);
  EXPECT_THROW(router.originate({ip("10.0.0.1"), 8}), std::invalid_argument);
}

}  // namespace
}  // namespace babel::test
