#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "conformance/testbed/clock_probe.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "conformance/testbed/tests/toy_target.hpp"
#include "conformance/testbed/tests/ways_to_wait.hpp"
#include "support/files.hpp"

namespace babelspec::testbed {
namespace {

using testing::HasSubstr;

class Sandboxed : public testing::Test {
 protected:
  void SetUp() override { SKIP_IF(why_no_sandbox()); }

  static std::string output_of(const std::string& script) {
    Sandbox sandbox({});
    sandbox.run(script);
    EXPECT_TRUE(sandbox.wait(10min));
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

TEST_F(Sandboxed, WritesNothingOutside) {
  const TemporaryFolder folder;
  const std::vector<std::string> places{folder / "file", "/var/lib/babelspec-test", "/etc/babelspec-test",
                                        "/dev/shm/babelspec-test",
                                        std::string(BINARY_DIR) + "/babelspec-test"};
  EXPECT_EQ(output_of(fmt::format("for f in '{}'; do touch \"$f\" 2>/dev/null || true; done; echo done",
                                  fmt::join(places, "' '"))),
            "done\n");
  for (const std::string& place : places) EXPECT_FALSE(std::filesystem::remove(place)) << place;
}

TEST_F(Sandboxed, ReachesNeitherTheMachinesConsoleNorItsLogs) {
  EXPECT_EQ(
      output_of(
          "for f in console kmsg log tty; do [ ! -e /dev/$f ] || [ /dev/$f -ef /dev/null ] || echo $f; done\n"
          "echo done"),
      "done\n");
}

TEST_F(Sandboxed, KeepsItsOwnStateInTheUsualPlaces) {
  EXPECT_EQ(
      output_of("for f in /run /tmp /var/tmp /var/lib; do mkdir $f/own; echo -n . > $f/own/state; done\n"
                "cat /run/own/state /tmp/own/state /var/tmp/own/state /var/lib/own/state"),
      "....");
}

TEST_F(Sandboxed, KeepsWhatIsWrittenInAWritableFolder) {
  const TemporaryFolder folder;
  Sandbox sandbox({}, {.writable = {folder / "."}});
  sandbox.run("echo kept > " + std::string(folder / "file"));
  ASSERT_TRUE(sandbox.wait(10min));
  EXPECT_EQ(read_file(folder / "file", 100), "kept\n");
}

TEST_F(Sandboxed, AProgramWithAClockOfItsOwnIsGivenTheRealOne) {
  const Target target = toy("exec \"$BINARY\" uptime");
  const ClockChoice choice = probe_clock(target, std::nullopt);
  EXPECT_EQ(choice.kind, ClockKind::real_time);
  EXPECT_THAT(choice.reason, HasSubstr("takes its time from somewhere other"));
}

TEST_F(Sandboxed, TheTimeOfDayAndRandomnessComeFromTheSeedAlone) {
  const auto log = [](std::uint64_t seed) {
    Network network(ClockKind::virtual_time, seed);
    const auto daemon = toy("sleep 3; date +%s.%N; head -c 8 /dev/urandom | od -x; exec sleep infinity")
                            .make(network, {.interfaces = {{&network.add_link("link")}}});
    daemon->start();
    network.run_until(Instant(4s));
    return daemon->log();
  };
  EXPECT_EQ(log(1), log(1));
  EXPECT_NE(log(1), log(2));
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

std::vector<std::string> names_of_ways() {
  std::vector<std::string> names;
  for (const auto& [name, way] : toy::ways_to_wait()) names.push_back(name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Each, WayToWait, testing::ValuesIn(names_of_ways()),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace babelspec::testbed
