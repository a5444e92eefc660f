// That TLVs leave on time under conditions which the conformance suite cannot set up: huge tables and rare
// updates.

#include <gtest/gtest.h>

#include <algorithm>

#include "reference/router/tests/rig.hpp"
#include "reference/wire/decoder.hpp"

namespace babel::test {
namespace {

// Notes what the router sends on interface 1, while routes come in on the others.
class Overheard : public Rig {
 public:
  explicit Overheard(const RouterConfig& config = {}, const InterfaceConfig& listened = {}) : Rig(config) {
    add_interface(0);
    add_interface(1, listened);
    run_for(5s);
  }

  void learn_many(std::size_t count, Metric metric = {}) {
    hear_many(source, count,
              [&](std::size_t n) { return source.update(numbered_prefix(n), {7}, {}, metric); });
  }
  std::ptrdiff_t updates_for(const Prefix& prefix) const { return std::ranges::count(updates, prefix); }

  const Peer& source = add_peer(0);
  const Peer& listener = add_peer(1);
  std::vector<Prefix> updates;
  int seqno_requests = 0;
  int acks = 0;

 private:
  void send(InterfaceId interface, const Datagram& datagram) override {
    if (interface != 1) return;
    for (const Tlv& tlv : decode(datagram.payload, datagram.source)) {
      if (const auto* update = tlv.accepted<Update>(); update && update->prefix)
        updates.push_back(*update->prefix);
      seqno_requests += tlv.type == TlvType::seqno_request ? 1 : 0;
      acks += tlv.type == TlvType::ack ? 1 : 0;
    }
  }
};

// With so slow a pace, a few thousand routes take as long to send as half a million otherwise would.
const RouterConfig slow_sender{.pacing = 100ms};
constexpr std::size_t large_table = 6000;
const Prefix first = numbered_prefix(0);

TEST(Timing, AFeasibilityDistanceLastsFromOneUpdateToTheNext) {
  Overheard rig({}, {.update_interval = 10min});
  rig.learn_many(1);
  rig.run_for(1s);
  rig.hear_tlvs(rig.listener, rig.listener.update(first, {7}, {}, {500}));  // The router's own route, echoed.
  for (int minute = 0; minute < 25; ++minute) {
    rig.run_for(1min);
    ASSERT_FALSE(rig.router().routes().at(1).feasible) << "in minute " << minute;
  }
}

TEST(Timing, StarvationRightAfterAnotherRequestIsResentOnTime) {
  Overheard rig;
  rig.learn_many(1);
  rig.run_for(1s);
  rig.hear_tlvs(rig.listener, rig.listener.update(first, {7}, {}, {500}));
  rig.learn_many(1, {400});  // Unfeasible, so the router asks the source, once.
  rig.run_for(500ms);
  rig.learn_many(1, infinity);
  rig.run_for(1s);
  for (const auto& [wait, total] : {std::pair(0s, 1), {2s, 2}, {4s, 3}, {8s, 4}}) {
    rig.run_for(wait);
    EXPECT_EQ(rig.seqno_requests, total);
  }
}

TEST(Timing, ADumpThatIsAskedForDuringAnotherFollowsIt) {
  Overheard rig(slow_sender, {.update_interval = 10min});
  rig.learn_many(large_table);
  rig.run_for(20s);
  rig.updates.clear();
  for (int request = 0; request < 2; ++request) {
    rig.hear_tlvs(rig.listener, RouteRequest{});
    rig.run_for(2s);
  }
  ASSERT_LT(rig.updates.size(), large_table);
  rig.run_for(20s);
  EXPECT_EQ(rig.updates_for(first), 2);
}

TEST(Timing, AnUrgentUpdateOvertakesAFloodOfAnnouncements) {
  Overheard rig(slow_sender, {.update_interval = 10min});
  rig.learn_many(large_table);
  const Prefix last = numbered_prefix(large_table - 1);
  rig.hear_tlvs(rig.source, rig.source.update(last, {8}));
  rig.run_for(200ms);
  EXPECT_GE(rig.updates_for(last), 1);
}

TEST(Timing, TheRoutersOwnRequestsLeaveRoomForAnAcknowledgment) {
  Overheard rig({.limits = {.queued_replies = 10}});
  rig.learn_many(20);
  rig.run_for(1s);
  rig.hear_many(rig.listener, 20,
                [&](std::size_t n) { return rig.listener.update(numbered_prefix(n), {7}, {}, {500}); });
  rig.learn_many(20, infinity);
  rig.hear_tlvs(rig.listener, AckRequest{1, {100}});
  rig.run_for(1s);
  EXPECT_EQ(rig.seqno_requests, 10);
  EXPECT_EQ(rig.acks, 1);
}

}  // namespace
}  // namespace babel::test
