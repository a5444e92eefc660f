// That no rule is a check which cannot fail: generated conversations have a faulty router break each.

#include <gmock/gmock.h>

#include "conformance/explore/conversation/file.hpp"
#include "conformance/explore/tests/hunt.hpp"
#include "conformance/explore/tests/planted.hpp"
#include "support/files.hpp"

namespace babelspec::explore {
namespace {

using faults::Item;
using faults::Rig;

// The suite's own faults in these matters break other rules first.
const faults::FaultRegistration twice_over({"forwards each request twice over", "", [](Rig& rig) {
                                              rig.out<SeqnoRequest>([&rig](auto&, Item& item) {
                                                for (const auto& other : rig.router()->neighbours()) {
                                                  if (other.address != item.packet->datagram.destination)
                                                    rig.emit(other.interface, {{item.raw}}, 10ms,
                                                             other.address);
                                                }
                                              });
                                            }});

const faults::FaultRegistration sent_back({"sends requests back", "", [](Rig& rig) {
                                             rig.in<SeqnoRequest>([&rig](auto& request, Item& item) {
                                               item.drop();
                                               if (request.hop_count > 1)
                                                 rig.emit(item.packet->interface,
                                                          {{item.raw.hop_count(request.hop_count - 1)}}, {},
                                                          item.packet->datagram.source);
                                             });
                                           }});

const std::map<Rule, std::string_view> breakers{
    {Rule::keeps_running, "crashes on an empty packet"},
    {Rule::acknowledges, "never acknowledges"},
    {Rule::sends_hellos, "does not notice that a link is up again"},
    {Rule::sends_ihus, "starves its IHUs when Hellos are frequent"},
    {Rule::rxcost_finite, "takes Unicast Hellos for Multicast ones"},
    {Rule::route_was_given, "takes every source-specific Update for feasible"},
    {Rule::metric_grows, "adds no cost to a metric of 0"},
    {Rule::replaced_route_dropped, "keeps the reply to a source-specific request for later"},
    {Rule::retracted_route_dropped, "wants a retraction to name its route's router-id"},
    {Rule::expired_route_dropped, "never expires a route"},
    {Rule::dead_link_unused, "ignores an infinite Rxcost"},
    {Rule::route_feasible, "keeps no feasibility distances"},
    {Rule::own_route_exists, "never withdraws a prefix of its own"},
    {Rule::next_hop_own, "takes the peer's address for its own"},
    {Rule::usable_route_advertised, "leaves source-specific routes out of its dumps"},
    {Rule::filterable_route_advertised, "knows no mandatory bit"},
    {Rule::own_route_advertised, "leaves out its own IPv4 routes"},
    {Rule::advertised_on_wireless, "treats wireless links as wired"},
    {Rule::usable_route_not_retracted, "keeps one route for each destination"},
    {Rule::fallback_at_once, "retracts before it falls back"},
    {Rule::new_router_id_urgent, "knows no urgency"},
    {Rule::loss_retracted, "retracts only when asked"},
    {Rule::urgent_update_repeated, "knows no urgency"},
    {Rule::cost_explained, "doubles large metrics"},
    {Rule::penalty_explained, "dumps for every wildcard request"},
    {Rule::cheapest_route, "hardly ever switches"},
    {Rule::forwards_by_live_route, "installs routes without their source prefix"},
    {Rule::forwards_as_advertised, "installs no route"},
    {Rule::next_hop_current, "has one next hop a link"},
    {Rule::lost_prefix_held, "has no hold time"},
    {Rule::hold_lasts, "has no hold time"},
    {Rule::hold_ends, "holds a prefix for ever"},
    {Rule::route_request_answered, "retracts routes without their source prefix"},
    {Rule::answered_across_horizon, "ignores Seqno Requests"},
    {Rule::wildcard_request_answered, "ignores wildcard requests"},
    {Rule::seqno_request_answered, "ignores Seqno Requests"},
    {Rule::own_seqno_raised, "forgets who else asked"},
    {Rule::far_request_heeded, "keeps one pending request for each destination"},
    {Rule::own_seqno_by_one, "jumps towards the requested seqno"},
    {Rule::own_seqno_on_request, "raises its seqno as time passes"},
    {Rule::own_seqno_current, "keeps a seqno for each local route"},
    {Rule::request_forwarded, "ignores Seqno Requests"},
    {Rule::request_forwarded_unfeasible, "forwards along the selected route only"},
    {Rule::forwarded_by_unicast, "floods every Seqno Request"},
    {Rule::forwarded_to_one, "forwards each request twice over"},
    {Rule::forwarded_once, "forwards a request for a prefix that it does not advertise"},
    {Rule::forwarded_onward, "sends requests back"},
    {Rule::forwarded_with_fewer_hops, "does not count hops"},
    {Rule::forwarded_only_if_due, "forwards a request for a prefix that it does not advertise"},
    {Rule::duplicate_suppressed, "suppresses no duplicates"},
    {Rule::reply_passed_back, "suppresses no duplicates"},
    {Rule::starvation_request, "looks for sub-TLVs where a /64 or a link-local address would end"},
    {Rule::starvation_request_fields, "asks for the seqno that it has"},
    {Rule::starvation_request_to_all, "asks on one link only"},
    {Rule::starvation_request_resent, "never resends a request"},
    {Rule::unfeasible_update_prompts, "originates no Seqno Request"},
    {Rule::request_before_expiry, "lets routes expire unasked"},
};

class EachRule : public testing::TestWithParam<std::size_t> {};

TEST_P(EachRule, IsBrokenByAFaultyRouter) {
  const RuleInfo& rule = rules()[GetParam()];
  if (rule.rule == Rule::no_sanitizer_report) return;  // The next test.
  const Target target = planted(breakers.at(rule.rule));
  const auto found = hunt(target, 1, 2000, entry_of(rule.rule));
  ASSERT_TRUE(found) << "seed 1: a router that " << breakers.at(rule.rule) << " keeps " << rule.id;

  Performance performance(found->conversation, target, ClockKind::virtual_time);
  const certify::Judgement judgement = performance.explain(found->breach);
  EXPECT_EQ(judgement.result.verdict, binds(rule.rule) ? report::Verdict::fail : report::Verdict::warn);
  EXPECT_NE(judgement.result.expected, "");
  EXPECT_NE(judgement.capture, "");
  EXPECT_TRUE(Performance(found->conversation, reference_target(), ClockKind::virtual_time)
                  .summary()
                  .breaches.empty())
      << to_text(found->conversation);
}

INSTANTIATE_TEST_SUITE_P(Model, EachRule, testing::Range<std::size_t>(0, rule_count));

TEST(Model, NoticesASanitizersReportFromATargetThatGoesOn) {
  struct Sanitized : ReferenceSpeaker {
    using ReferenceSpeaker::ReferenceSpeaker;
    std::string log() override { return "route.c:12:3: runtime error: signed integer overflow\n"; }
  };
  Target target = reference_target();
  target.make = [](Network& network, testbed::Setup setup) {
    return std::make_unique<Sanitized>(network, std::move(setup));
  };
  const Summary summary = Performance({}, target, ClockKind::virtual_time).summary();
  ASSERT_EQ(summary.breaches.size(), 1);
  EXPECT_EQ(summary.breaches[0].entry, entry_of(Rule::no_sanitizer_report));
}

TEST(Model, HasIdsThatLastAndCiteTheCatalogue) {
  const std::string released = read_file(SOURCE_DIR "/conformance/explore/tests/released-ids.txt", 1 << 20);
  std::string ids;
  for (const RuleInfo& rule : rules()) {
    ids += std::string(rule.id) + "\n";
    ASSERT_NE(requirements::find(rule.requirement), nullptr) << rule.id;
    EXPECT_FALSE(requirements::section_of(rule.id).value().title().empty()) << rule.id;
  }
  EXPECT_EQ(ids, released) << "an id may be added, but never changed or removed";
}

}  // namespace
}  // namespace babelspec::explore
