#include "conformance/monitor/tests/conversation.hpp"

namespace babelspec::monitor {
namespace {

using namespace std::chrono_literals;
using Change = Conversation::Change;
using testing::IsEmpty;

Change in_rounds(int first, int last, const Change& change) {
  return [=](Turn& turn) {
    if (turn.round >= first && turn.round <= last) change(turn);
  };
}
Change once(const Change& change) { return in_rounds(10, 10, change); }
Change from_then_on(const Change& change) { return in_rounds(10, 1000, change); }

void go_quiet(Turn& turn) { turn.stay_silent(); }
void omit_ihu(Turn& turn) { turn.ihu.reset(); }
void omit_update(Turn& turn) { turn.update.reset(); }
void omit_echo(Turn& turn) { turn.ihu->echo.reset(); }
void omit_timestamps(Turn& turn) {
  turn.hello->timestamp.reset();
  turn.ihu->echo.reset();
}
void spoil_origin(Turn& turn) { turn.ihu->echo->origin.value ^= 1; }
void skip_seqno(Turn& turn) { turn.hello->seqno = turn.hello->seqno + 1; }
void count_in_twos(Turn& turn) { turn.hello->seqno = turn.hello->seqno + turn.round; }
void flag_unicast(Turn& turn) { turn.hello->unicast = true; }
void omit_address(Turn& turn) { turn.ihu->address.reset(); }
void send_to_second(Turn& turn) { turn.destination = Conversation::speaker(1).address; }
void request_ack(Turn& turn) { turn.ack_request = {7, {100}}; }
void step_clock(Turn& turn) {
  turn.hello->timestamp = *turn.hello->timestamp + 1000s;
  turn.ihu->echo->receive = turn.ihu->echo->receive + 1000s;
}
void echo_an_old_hello(Turn& turn) {
  turn.ihu->echo = {turn.ihu->echo->origin - 16s, turn.ihu->echo->receive - 16s};
}
Change acknowledge(std::uint16_t opaque) {
  return [=](Turn& turn) {
    send_to_second(turn);
    turn.ack = {opaque};
  };
}
Change both(const Change& first, const Change& second) {
  return [=](Turn& turn) {
    first(turn);
    second(turn);
  };
}

std::vector<std::string_view> broken_by(const std::vector<Change>& routers,
                                        Options options = {.vantage = Vantage::complete}) {
  return broken(Conversation(options).run(routers).monitor);
}

TEST(Conversation, LawfulRoutersExerciseTheRulesAndBreakNone) {
  Conversation conversation;
  conversation.monitor.describe_link(0, {.mtu = 1500});
  conversation.run(
      {both(once(acknowledge(7)), in_rounds(19, 19, both(flag_unicast, send_to_second))), request_ack});
  for (const RuleInfo& rule : rules()) {
    // These routers have no keys.
    if (rule.needs != Vantage::complete || rule.id.starts_with("rfc8967")) continue;
    EXPECT_GT(conversation.monitor.tally(rule.rule).exercised, 0U) << rule.id;
  }
  EXPECT_THAT(broken_by({once(acknowledge(7)), request_ack}), IsEmpty());
  EXPECT_THAT(broken_by({{}, {}, {}}), IsEmpty());
}

struct Fault {
  Rule rule;
  std::vector<Change> routers;
};

std::vector<Fault> faults() {
  const auto promise_less = [](Turn& turn) { turn.hello->interval = {200}; };
  const auto stamp_early = [](Turn& turn) {
    turn.hello->timestamp = *turn.hello->timestamp - 300ms;
    turn.ihu.reset();
  };
  const auto count_milliseconds = [](Turn& turn) { turn.hello->timestamp = {1 + 4000U * turn.round}; };
  return {
      {Rule::jitter_within_deadline, {once([](Turn& turn) { turn.late = 600ms; }), {}}},
      {Rule::hello_promise, {once(promise_less), {}}},
      {Rule::hello_promise, {from_then_on(go_quiet), in_rounds(8, 99, go_quiet)}},
      {Rule::hello_promise, {both(both(flag_unicast, send_to_second), once(promise_less)), {}}},
      {Rule::ihu_promise, {once(omit_ihu), {}}},
      {Rule::ihu_promise, {from_then_on(omit_ihu), {}}},
      {Rule::update_promise, {once(omit_update), {}}},
      {Rule::ack_opaque, {once(acknowledge(8)), request_ack}},
      {Rule::hello_seqno, {count_in_twos, {}}},
      {Rule::hello_seqno, {[](Turn& turn) { turn.hello->seqno = {1}; }, {}}},
      {Rule::hello_seqno, {both(both(flag_unicast, send_to_second), count_in_twos), {}}},
      {Rule::multicast_hello_to_all,
       {once([](Turn& turn) { turn.destination = Conversation::speaker(2).address; }), {}, {}}},
      {Rule::unicast_hello_to_one, {flag_unicast, {}, {}}},
      {Rule::ihu_wildcard, {once(omit_address), {}, {}}},
      {Rule::ihu_stamped, {once(omit_echo), {}}},
      {Rule::stamped_when_sent, {both(omit_ihu, once(stamp_early)), {}}},
      {Rule::stamped_when_received,
       {once([](Turn& turn) { turn.ihu->echo->receive = turn.ihu->echo->receive + 50ms; }), {}}},
      {Rule::microseconds, {both(omit_ihu, count_milliseconds), {}}},
      {Rule::origin_exact, {once(spoil_origin), {}}},
      {Rule::origin_exact, {once([](Turn& turn) { turn.ihu->echo = babel::Echo{}; }), omit_timestamps}},
      {Rule::origin_latest, {once(echo_an_old_hello), {}}},
  };
}

TEST(Conversation, EachFaultBreaksItsOwnRuleOnly) {
  for (const Fault& fault : faults()) EXPECT_THAT(broken_by(fault.routers), only(fault.rule));
}

TEST(Conversation, APartialVantageSaysNothingOfThem) {
  for (const Fault& fault : faults()) {
    EXPECT_THAT(broken_by(fault.routers, {.vantage = Vantage::partial}), IsEmpty()) << info(fault.rule).id;
  }
}

TEST(Conversation, AnUnstampedHelloIsFoundFromEitherVantage) {
  EXPECT_THAT(broken_by({both(omit_ihu, once([](Turn& turn) { turn.hello->timestamp.reset(); })), {}}),
              only(Rule::every_hello_stamped));
  Conversation capture({.vantage = Vantage::partial});
  ASSERT_THAT(broken(capture.run({once(omit_timestamps), {}}).monitor), only(Rule::every_hello_stamped));
  EXPECT_THAT(capture.monitor.findings().front().frames, testing::ElementsAre(21));

  EXPECT_THAT(broken_by({in_rounds(5, 15, omit_timestamps), {}}, {.vantage = Vantage::partial}), IsEmpty());
  EXPECT_THAT(broken_by({omit_timestamps, {}}), IsEmpty());
}

TEST(Conversation, AHelloThatItsSenderDroppedIsOnlyALoss) {
  EXPECT_THAT(broken_by({from_then_on(skip_seqno), {}}), IsEmpty());
}

TEST(Conversation, NoIhuIsOwedToALostNeighbour) {
  EXPECT_THAT(broken_by({from_then_on(omit_ihu), in_rounds(9, 99, go_quiet)}), IsEmpty());
  EXPECT_THAT(broken_by({in_rounds(10, 12, omit_ihu), in_rounds(9, 11, go_quiet)}), IsEmpty());
  EXPECT_THAT(broken_by({once(omit_ihu),
                         in_rounds(9, 99, [](Turn& turn) { turn.hello->seqno = turn.hello->seqno + 99; })}),
              IsEmpty());
}

TEST(Conversation, NoUpdateIsOwedForALostOrHiddenRoute) {
  const auto retract = [](Turn& turn) { turn.update->metric = babel::infinity; };
  const auto announce = [](Turn& turn) { turn.update = Conversation::route(1); };
  const auto promise_nothing = [](Turn& turn) { turn.update->interval = babel::infinite_interval; };
  const Change gap = in_rounds(11, 14, omit_update);
  EXPECT_THAT(broken_by({both(once(retract), gap), {}}), IsEmpty());
  EXPECT_THAT(broken_by({both(once(promise_nothing), gap), {}}), IsEmpty());
  EXPECT_THAT(broken_by({gap, announce}), IsEmpty());
  EXPECT_THAT(broken_by({gap, in_rounds(10, 12, go_quiet)}), IsEmpty());
}

TEST(Conversation, ASoleNeighbourMayBeAddressedByMulticast) {
  EXPECT_THAT(broken_by({both(flag_unicast, omit_address), {}}), IsEmpty());
}

TEST(Conversation, DoubtfulInputExcusesTheAnswer) {
  const auto send = [](const std::string& tlvs) {
    return in_rounds(9, 9, [=](Turn& turn) { turn.raw = tlvs; });
  };
  EXPECT_THAT(broken_by({once(spoil_origin), send("040b 8000 0001 0000 0303 000001")}), IsEmpty());
  EXPECT_THAT(broken_by({once(omit_echo), send("040d 8000 0001 0000 00 0304 00000001")}), IsEmpty());
  EXPECT_THAT(broken_by({once(acknowledge(8)), send("0204 0000 0008")}), IsEmpty());
  const std::string zero_id = "060a 0000 0000000000000000";
  const Change relay = once([&](Turn& turn) { turn.raw = zero_id; });
  EXPECT_THAT(broken_by({relay, send(zero_id)}), IsEmpty());
  EXPECT_THAT(broken_by({relay, {}}), only(Rule::valid_router_id));
  // The excuse does not last.
  EXPECT_THAT(broken_by({in_rounds(15, 15, spoil_origin), send("0100")}), only(Rule::origin_exact));
}

TEST(Conversation, RestartsAndClockStepsAreTakenOnTrust) {
  Conversation restart;
  restart.run({{}, {}}, 10).monitor.restarted(Conversation::speaker(0), restart.now());
  restart.run({go_quiet, {}}, 5).run({both(skip_seqno, step_clock), {}});
  EXPECT_THAT(broken(restart.monitor), IsEmpty());

  Conversation step;
  step.run({{}, {}}, 10).monitor.clock_stepped(Conversation::speaker(0), step.now());
  EXPECT_THAT(broken(step.run({step_clock, {}}).monitor), IsEmpty());
  EXPECT_THAT(broken_by({from_then_on(step_clock), {}}), only(Rule::microseconds));
}

TEST(Conversation, TheToleranceWidensEveryMargin) {
  const Change late = once([](Turn& turn) { turn.late = 600ms; });
  EXPECT_THAT(broken_by({late, {}}, {.vantage = Vantage::complete, .tolerance = 500ms}), IsEmpty());
}

}  // namespace
}  // namespace babelspec::monitor
