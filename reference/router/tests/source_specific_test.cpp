#include "reference/router/tests/recorded.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babel::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::Field;
using testing::IsEmpty;

struct SourceSpecific : testing::Test, Recorded {
  SourceSpecific() : Recorded({.source_specific = true}) {}

  Update specific(const Peer& peer, Metric metric = {}) const {
    Update update = peer.update(prefix, {7}, {}, metric);
    update.source_prefix = source;
    return update;
  }
  auto update_with(int metric) const {
    return AllOf(Field(&Update::source_prefix, source), Field(&Update::metric, Metric::saturating(metric)));
  }

  const Prefix source = net("2001:db8:5::/48");
};

TEST_F(SourceSpecific, RoutesHaveEntriesAndFeasibilityDistancesOfTheirOwn) {
  hear_tlvs(a, a.update(prefix));
  run_for(1s);
  hear_tlvs(b, specific(b, {500}));
  run_for(1s);
  EXPECT_EQ(way_to(prefix), a.interface);
  EXPECT_EQ(specific_table().at({prefix, source}), (Gateway{b.interface, b.address}));
  EXPECT_EQ(router().selected_route_from(prefix, source)->source_prefix, source);
  EXPECT_THAT(heard_by<Update>(c), Contains(update_with(596)));

  hear_tlvs(b, specific(b, infinity));
  run_for(100ms);
  EXPECT_EQ(way_to(prefix), a.interface);
  EXPECT_EQ(specific_table().at({prefix, source}), std::nullopt);
  EXPECT_THAT(heard_by<Update>(c), Contains(update_with(retracted)));
  EXPECT_THAT(heard_by<AckRequest>(c), testing::SizeIs(1));  // The hold hides the ordinary route.
  run_for(60s);
  EXPECT_THAT(specific_table(), IsEmpty());
}

TEST_F(SourceSpecific, RequestsAreAnsweredAndForwardedWithTheirSourcePrefix) {
  hear_tlvs(a, specific(a));
  run_for(1s);
  heard_by<Update>(b);
  hear_tlvs(b, RouteRequest{{}, prefix, source}, SeqnoRequest{{}, {1}, 64, {7}, prefix, source});
  run_for(100ms);
  EXPECT_THAT(heard_by<Update>(b), Contains(update_with(96)));
  EXPECT_THAT(heard_by<SeqnoRequest>(a), ElementsAre(Field(&SeqnoRequest::source_prefix, source)));
}

TEST_F(SourceSpecific, AWildcardRetractionCoversEverySource) {
  hear_tlvs(a, specific(a), Update{.metric = infinity});
  EXPECT_EQ(specific_table().at({prefix, source}), std::nullopt);
}

TEST_F(SourceSpecific, WhatTheForwardingTableCannotHoldIsNeitherLearntNorOriginated) {
  Update update = a.update(net("10.1.0.0/16"));
  update.next_hop = ip("10.0.0.2");
  update.source_prefix = net("10.2.0.0/16");
  hear_tlvs(a, update);
  EXPECT_THROW(router().originate_from(*update.prefix, *update.source_prefix), std::invalid_argument);
  EXPECT_THROW(router().originate_from(prefix, *update.source_prefix), std::invalid_argument);
  EXPECT_THAT(router().routes(), IsEmpty());
}

TEST_F(SourceSpecific, TurnedOffItRetractsThemAllAndLearnsNoMore) {
  hear_tlvs(a, specific(a));
  router().originate_from(net("::/0"), source);
  run_for(1s);
  heard_by<Update>(c);
  router().reconfigure({});
  run_for(100ms);
  EXPECT_THAT(heard_by<Update>(c),
              AllOf(testing::Each(update_with(retracted)), Contains(Field(&Update::prefix, prefix)),
                    Contains(Field(&Update::prefix, net("::/0")))));
  hear_tlvs(b, specific(b));
  EXPECT_FALSE(router().selected_route_from(prefix, source));
  EXPECT_FALSE(router().selected_route(prefix));
}

}  // namespace
}  // namespace babel::test
