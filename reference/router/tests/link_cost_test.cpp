#include "reference/router/link_cost.hpp"

#include <gtest/gtest.h>

namespace babel::test {
namespace {

using namespace std::chrono_literals;

HelloHistory history_of(std::initializer_list<std::uint16_t> seqnos) {
  HelloHistory history;
  for (const std::uint16_t seqno : seqnos) history.receive({.seqno = {seqno}, .interval = {400}}, {}, 1s);
  return history;
}

TEST(HelloHistory, FastForwardsAndUndoes) {
  EXPECT_EQ(history_of({65535, 0, 3}).bits(), 0b11001);
  HelloHistory history = history_of({1, 2});
  history.miss();
  history.miss();
  history.receive({.seqno = {3}, .interval = {1200}}, {}, 1s);
  EXPECT_EQ(history.bits(), 0b111);
}

TEST(HelloHistory, AJumpOfMoreThan16IsAReboot) {
  EXPECT_FALSE(history_of({100}).signals_reboot({117}));
  EXPECT_TRUE(history_of({100}).signals_reboot({118}));
  EXPECT_TRUE(history_of({100}).signals_reboot({84}));
}

TEST(HelloHistory, AnUnscheduledHelloLeavesThePromise) {
  HelloHistory history = history_of({1});
  history.receive({.seqno = {2}}, Instant(3s), 1s);
  EXPECT_EQ(history.deadline(), Instant(6s));
  history.miss();
  EXPECT_EQ(history.deadline(), Instant(10s));
}

TEST(LinkCost, TwoOutOfThreeOnEitherHistory) {
  EXPECT_EQ(compute_cost({.multicast_hellos = history_of({1, 3}), .txcost = {200}}, {}), Metric{200});
  EXPECT_EQ(compute_cost({.multicast_hellos = history_of({1, 4}), .txcost = {200}}, {}), infinity);
  EXPECT_EQ(compute_cost({.unicast_hellos = history_of({1, 2}), .txcost = {0}}, {}), Metric{1});
}

TEST(LinkCost, EtxMultipliesBothDirections) {
  const Neighbour neighbour{.multicast_hellos = history_of({2, 4, 6}), .txcost = {384}};
  EXPECT_EQ(compute_rxcost(neighbour, wireless_interface()), Metric{512});
  EXPECT_EQ(compute_cost(neighbour, wireless_interface()), Metric{768});
  EXPECT_EQ(compute_rxcost({.unicast_hellos = history_of({1, 2})}, wireless_interface()), infinity);
}

}  // namespace
}  // namespace babel::test
