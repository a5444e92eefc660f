// What the author of an unfinished or faulty router is told.

#include <gmock/gmock.h>

#include "conformance/certify/certification.hpp"
#include "conformance/certify/tests/rig.hpp"
#include "conformance/report/console.hpp"
#include "conformance/report/wording.hpp"

namespace babelspec::faults {
namespace {

using report::Verdict;
using testing::ElementsAre;
using testing::HasSubstr;
using Plant = std::function<void(Rig&)>;

Target router_that(const Plant& plant) { return faulty_target({.plant = plant}); }

report::Report whole_run(const Target& target, const std::string& defect = {}) {
  return certify::certify({.target = target, .plan = certify::plan({}), .workers = 2, .defect = defect}, {});
}

certify::CaseRun run_alone(const std::string& id, const Plant& plant) {
  return run_case(*certify::plan({.only = {id}}).cases.at(0), router_that(plant), {});
}

// The first thing said is `headline`, and all of it fits on a screen. A baseline then lets it into CI.
void expect_one_screen(const report::Report& run, const std::string& headline, const std::string& detail) {
  const std::string screen = console_report(run, {}, {});
  EXPECT_THAT(screen.substr(screen.find('\n')), testing::StartsWith("\n\n" + headline + "\n"));
  EXPECT_THAT(screen, HasSubstr(detail));
  EXPECT_THAT(screen, testing::ContainsRegex("blocks +[0-9]{3,4} cases, not run"));
  EXPECT_LE(std::ranges::count(screen, '\n'), 30) << screen;
  EXPECT_EQ(run.count(Verdict::inconclusive), run.count_blocked()) << screen;
  EXPECT_EQ(run.count(Verdict::error), 0) << screen;

  report::Baseline baseline;
  EXPECT_EQ(exit_status({&run, 1}, baseline), 2);
  baseline.update(run);
  EXPECT_EQ(exit_status({&run, 1}, baseline), 0);
}

TEST(Unfinished, ThatDoesNotStartIsNotTriedAgain) {
  const Target target = router_that([](Rig&) { ADD_FAILURE() << "it was started"; });
  expect_one_screen(whole_run(target, "it exited with status 7"), "The target does not start sending",
                    "status 7");
}

TEST(Unfinished, OnAnotherPort) {
  const auto plant = [](Rig& rig) {
    rig.wiring.on_packet_out.emplace_back([](Packet& packet) { packet.datagram.destination_port = 6697; });
  };
  expect_one_screen(whole_run(router_that(plant)), "The target does not speak on the Babel port",
                    "to port 6697");
}

TEST(Unfinished, ThatReadsNoHello) {
  const auto run = whole_run(router_that([](Rig& rig) { rig.drop_in<Hello>(always); }));
  expect_one_screen(run, "The target does not acquire a neighbour", "an IHU for fe80::");
}

TEST(Unfinished, ThatCrashesOnItsFirstRoute) {
  const auto run =
      whole_run(router_that([](Rig& rig) { rig.in<Update>([](auto&, auto&) { Rig::crash(); }); }));
  expect_one_screen(run, "The target crashes or hangs when it is to learn a route", "A announces Router-Id");
  EXPECT_EQ(run.count(Verdict::fail), 1);
}

TEST(Unfinished, ThatNeverAnswersOrRetractsStillGetsMostVerdicts) {
  const auto run = whole_run(router_that([](Rig& rig) {
    rig.drop_in<AckRequest>(always);
    rig.drop_in<RouteRequest>(always);
    rig.drop_in<Update>([](auto& update) { return update.is_retraction(); });
  }));
  EXPECT_THAT(console_report(run, {}, {}),
              testing::AllOf(HasSubstr("does not answer an Acknowledgment Request"),
                             HasSubstr("does not answer a Route Request"),
                             HasSubstr("does not drop a retracted route")));
  EXPECT_GT(run.count(Verdict::pass), 300);
}

TEST(Stub, ThatIsUndeclaredIsToldWhichKeyToSet) {
  Target target = reference_target({.stub = true});
  target.stub = false;
  expect_one_screen(whole_run(target), "The target does not pass a route on", "set stub = true");
}

TEST(Stub, ThatIsLawfulPassesWhateverItLearns) {
  for (const auto& [learning, least] :
       {std::pair{Learning::all, 150}, {Learning::default_route, 150}, {Learning::nothing, 100}}) {
    Target target = reference_target({.stub = true});
    target.learning = learning;
    const report::Report run = whole_run(target);
    EXPECT_GE(run.count(Verdict::pass), least);
    for (const report::CaseResult& result : run.cases)
      EXPECT_LE(result.verdict, Verdict::pass) << result.id << ": " << result.explanation();
  }
}

TEST(Stub, ThatAsksAtOnceForARetractedRouteIsSeenToLoseIt) {
  Target target = reference_target({.stub = true});
  target.make = [](Network& network, testbed::Setup setup) {
    auto rig = std::make_unique<Rig>(network, std::move(setup), ReferenceConfig{.stub = true});
    rig->in<Update>([&self = *rig](const Update& update, Item&) {
      if (update.is_retraction() && update.prefix) self.emit(0, {{route_request(*update.prefix)}}, 1ms);
    });
    return rig;
  };
  const auto* entry = certify::plan({.only = {"rfc8966/4.6.9/retraction-without-router-id"}}).cases.at(0);
  EXPECT_EQ(run_case(*entry, target, {}).result.verdict, Verdict::pass);
}

TEST(Stub, IsStillHeldToTheMandatoryBit) {
  Target target = reference_target({.stub = true});
  target.make = [](Network& network, testbed::Setup setup) {
    auto rig = std::make_unique<Rig>(network, std::move(setup), ReferenceConfig{.stub = true});
    rig->in_any([](Item& item) { item.set_sub_tlvs({}); });
    return rig;
  };
  for (const Learning learning : {Learning::all, Learning::default_route}) {
    target.learning = learning;
    for (const auto* entry : certify::plan({.only = {"rfc8966/4.4/later-mandatory-sub-tlv-voids-"}}).cases)
      EXPECT_EQ(run_case(*entry, target, {}).result.verdict, Verdict::fail) << entry->id;
  }
}

TEST(Certification, GivesUpItsResultsIfTheTargetNeedsTheRealClock) {
  const auto plant = [](Rig& rig) {
    rig.in<SeqnoRequest>([](auto&, auto&) { throw NeedsRealClock("it uses io_uring"); });
  };
  EXPECT_THROW(whole_run(router_that(plant)), NeedsRealClock);
}

TEST(Finding, NamesItsStimulusAndEffectAndCommentsBothFrames) {
  const auto run = run_alone("rfc8966/3.3/ack-request-answered", [](Rig& rig) {
    rig.out<Ack>(
        [](auto&, Item& item) { item.packet->datagram.destination = multicast_group(Family::ipv6); });
  });
  EXPECT_THAT(run.result.sent, ElementsAre(HasSubstr("A sends by unicast Acknowledgment Request(")));
  EXPECT_THAT(run.result.seen, HasSubstr("by multicast on link0: Acknowledgment("));
  EXPECT_EQ(run.result.broken, "8966-3.3-ack-unicast");
  EXPECT_EQ(std::ranges::count_if(run.result.timeline, &report::Packet::stimulus), 1);
  EXPECT_EQ(std::ranges::count_if(run.result.timeline, &report::Packet::highlighted), 1);
  EXPECT_THAT(run.capture, testing::AllOf(HasSubstr("The stimulus"), HasSubstr(run.result.seen)));
}

TEST(Finding, ShowsTheOddityAndDoesNotTakeItsOwnPollForARetraction) {
  const auto run = run_alone("rfc8966/4.6.9/stray-bits-cleared", [](Rig& rig) {
    rig.drop_in<Update>([](auto&, const Item& item) { return item.tlv.bytes.back() == 0x0f; });
  });
  EXPECT_THAT(run.result.sent, ElementsAre(HasSubstr(":a0f::/60 with bits set beyond Plen")));
  EXPECT_THAT(run.result.seen, testing::AllOf(testing::StartsWith("none. Earlier, Update("),
                                              testing::Not(HasSubstr("retraction"))));
  EXPECT_EQ(citation(run.result), "no keyword, RFC 8966 section 4.6.9");
  EXPECT_EQ(run.result.impact, requirements::Impact::lost_route);
}

TEST(Finding, OfASkippedSampleWarnsAndSaysWhy) {
  const auto run = run_alone("rfc9616/3.2/ihu-before-hello", [](Rig& rig) {
    rig.in<Ihu>([](auto&, Item& item) {
      if (&item == &item.packet->items.front()) item.set_sub_tlvs({});
    });
  });
  EXPECT_EQ(run.result.verdict, Verdict::warn);
  EXPECT_EQ(run.result.warning, report::Warning::second_reading);
  EXPECT_THAT(in_plain_text(run.result), HasSubstr("a second reading: the MUSTs say which packets"));
}

TEST(Steps, AreToldForEveryCase) {
  for (const certify::Entry* entry : certify::plan({}).cases) {
    const auto steps = steps_of(*entry).own;
    EXPECT_THAT(steps, testing::Contains(HasSubstr("Expect "))) << entry->id;
    EXPECT_LE(steps.size(), 60) << entry->id;
  }
}

}  // namespace
}  // namespace babelspec::faults
