#include <gmock/gmock.h>

#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::testbed {
namespace {

using babel::test::net;

// A daemon and the reference on a link with an RTT of 65 ms, each originating two prefixes.
struct Pairing {
  Pairing(const Target& target, std::uint64_t seed) : network(ClockKind::virtual_time, seed) {
    Link& link = network.add_link("link");
    link.delay = 32'500us;
    network.watch(
        [this](const Network::FramePtr& frame) { traffic.emplace_back(frame->time, frame->payload); });
    daemon = target.make(
        network, {.interfaces = {{&link}}, .originated = {net("2001:db8:1::/48"), net("192.0.2.0/24")}});
    reference = std::make_unique<ReferenceSpeaker>(
        network, testbed::Setup{.interfaces = {{&link}},
                                .originated = {net("2001:db8:2::/48"), net("198.51.100.0/24")},
                                .number = 2,
                                .clock = {.offset = 77h}});
    daemon->start();
    reference->start();
  }

  Network network;
  std::vector<std::pair<Instant, Bytes>> traffic;
  std::unique_ptr<Speaker> daemon;
  std::unique_ptr<ReferenceSpeaker> reference;
};

class RealDaemon : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { SKIP_IF(why_no_daemon(GetParam())); }
};

TEST_P(RealDaemon, FollowsTheVirtualClock) {
  EXPECT_EQ(choose_clock(find_target(GetParam()), std::nullopt), ClockKind::virtual_time);
}

TEST_P(RealDaemon, ExchangesRoutesWithTheReference) {
  const Target target = find_target(GetParam());
  Pairing pairing(target, 1);
  pairing.network.run_until(Instant(10min));
  for (const Prefix& prefix : pairing.reference->setup().originated) {
    EXPECT_EQ(pairing.daemon->forwarding(prefix.address).next_hop,
              pairing.reference->ports()[0]->address(prefix.family()))
        << pairing.daemon->log();
  }
  for (const Prefix& prefix : pairing.daemon->setup().originated) {
    EXPECT_EQ(pairing.reference->forwarding(prefix.address).action, Forwarding::Action::forwarded)
        << to_string(prefix);
    EXPECT_EQ(pairing.daemon->forwarding(prefix.address).action, Forwarding::Action::local);
  }
  const auto rtt = pairing.reference->router()->neighbours().at(0).smoothed_rtt;
  ASSERT_EQ(rtt.has_value(), target.supports(Feature::rtt));
  EXPECT_NEAR(static_cast<double>(rtt.value_or(65ms).count()), 65'000, 100);
}

TEST_P(RealDaemon, RepeatsItselfGivenTheSeed) {
  const auto traffic = [target = find_target(GetParam())](std::uint64_t seed) {
    Pairing pairing(target, seed);
    pairing.network.run_until(Instant(1min));
    return pairing.traffic;
  };
  EXPECT_TRUE(traffic(1) == traffic(1));
  EXPECT_FALSE(traffic(1) == traffic(2));
}

INSTANTIATE_TEST_SUITE_P(Shipped, RealDaemon, testing::Values("babelref", "babeld", "bird", "frr"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace babelspec::testbed
