#include <gmock/gmock.h>

#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "conformance/testbed/tests/toy_target.hpp"
#include "support/files.hpp"

namespace babelspec::testbed {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class Sandboxed : public testing::Test {
 protected:
  void SetUp() override { SKIP_IF(why_no_sandbox()); }

  static std::string output_of(const std::string& script) {
    Sandbox sandbox({});
    sandbox.run(script);
    EXPECT_TRUE(sandbox.wait(60s));
    return sandbox.log();
  }

  static Target toy(const std::string& start) {
    const TemporaryFolder folder;
    write_file(folder / "toy.toml", toy_target_file(start));
    return find_target(folder / "toy.toml");
  }
};

TEST_F(Sandboxed, HasNoRouteNoNeighbouringProcessAndNoSocketOfTheMachine) {
  EXPECT_EQ(output_of("tail -n +2 /proc/net/route; echo /proc/[0-9]* /run/*"),
            "/proc/1 /proc/2 /run/babelspec\n");
}

TEST_F(Sandboxed, KeepsOnlyTheEndOfALongLog) {
  const std::string log = output_of("seq 1 500000");
  EXPECT_EQ(log.size(), Sandbox::log_limit);
  EXPECT_TRUE(log.ends_with("\n500000\n"));
}

TEST_F(Sandboxed, AProgramThatBypassesTheLibraryIsGivenTheRealClock) {
  EXPECT_EQ(choose_clock(toy("exec env -u LD_PRELOAD \"$BINARY\" poll"), std::nullopt), ClockKind::real_time);
}

TEST_F(Sandboxed, OneThatWaitsByRawSystemCallsIsRefusedTheVirtualClock) {
  EXPECT_THAT([] { choose_clock(toy("exec \"$BINARY\" system_call"), ClockKind::virtual_time); },
              ThrowsMessage<Error>(HasSubstr("toy does not follow the virtual clock")));
}

class WayToWait : public Sandboxed, public testing::WithParamInterface<std::string> {};

TEST_P(WayToWait, TakesExactlyItsTimeOnTheVirtualClock) {
  Network network(ClockKind::virtual_time, 1);
  std::vector<Instant> hellos;
  network.watch([&](const Network::FramePtr& frame) { hellos.push_back(frame->time); });
  const auto daemon =
      toy("exec \"$BINARY\" " + GetParam()).make(network, {.interfaces = {{&network.add_link("link")}}});
  daemon->start();
  network.run_until(Instant(5500ms));
  ASSERT_EQ(hellos.size(), 6) << daemon->log();
  for (std::size_t i = 1; i < hellos.size(); ++i) {
    EXPECT_GE(hellos[i] - hellos[i - 1], 1s);
    EXPECT_LE(hellos[i] - hellos[i - 1], 1s + 1ms);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, WayToWait,
                         testing::Values("poll", "pselect", "epoll", "nanosleep", "timerfd", "alarm",
                                         "condition", "thread", "spin", "zero_timeout"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace babelspec::testbed
