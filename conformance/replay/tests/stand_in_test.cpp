// --as and --to, in the place of router a of the diamond.

#include "conformance/replay/reenactment/stand_in.hpp"

#include "conformance/replay/output/playback_text.hpp"
#include "conformance/replay/tests/captures.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using babel::test::net;
using testing::ContainsRegex;
using testing::HasSubstr;

// The speakers that originate the first router's prefix.
std::vector<Place> first_router(const std::string& file) {
  const Analysed analysed(file);
  std::vector<Place> places;
  for (const diagnosis::Routes::Entry* entry : analysed.analysis.routes().sorted()) {
    const auto& [key, route] = *entry;
    if (key.prefix == net("2001:db8:1::/48") && route.lowest.value == 0)
      places.push_back({key.speaker.address});
  }
  return places;
}

std::string as_first_router(const std::string& name) {
  std::string arguments = "$PCAPS/" + name;
  for (const Place& place : first_router(recording(name))) arguments += " --as " + to_string(place.address);
  return arguments;
}

Settings with_penalty(std::uint16_t penalty) {
  return {.rtt = {.max_rtt_penalty = {penalty}}, .bounds_given = true, .penalty_given = true};
}

std::map<babel::Prefix, Comparison> comparisons(const std::string& file, const Settings& settings = {}) {
  capture::MemoryInput input(view_of(file));
  capture::Reader reader(input);
  Analysis analysis(reader, settings);
  StandIn stand_in(first_router(file));
  while (const monitor::Packet* packet = analysis.step()) stand_in.observe(analysis, *packet);
  stand_in.finish(analysis);
  std::map<babel::Prefix, Comparison> by_prefix;
  for (const auto& [destination, comparison] : stand_in.comparisons())
    by_prefix[destination.prefix] = comparison;
  return by_prefix;
}

TEST(As, TheReferenceEndsUpAgreeingWithBabeld) {
  const auto found = comparisons(recording("diamond.pcap"));
  EXPECT_EQ(found.at(net("2001:db8:1::/48")).last, Agreement::originated);
  for (const char* prefix : {"2001:db8:2::/48", "2001:db8:3::/48", "2001:db8:4::/48"}) {
    EXPECT_EQ(found.at(net(prefix)).last, Agreement::same) << prefix;
  }
}

TEST(As, AnotherPenaltyShowsAsAnotherMetric) {
  const auto found = comparisons(recording("diamond.pcap"), with_penalty(50));
  EXPECT_EQ(found.at(net("2001:db8:3::/48")).last, Agreement::other_metric);
  EXPECT_THAT(found.at(net("2001:db8:3::/48")).last_difference, ContainsRegex("metric 246.*metric 146"));
}

TEST(As, AProhibitivePenaltyShowsAsAnotherRoute) {
  // The direct link to c is then worse than the way round.
  const auto found = comparisons(recording("diamond.pcap"), with_penalty(5000));
  EXPECT_EQ(found.at(net("2001:db8:3::/48")).last, Agreement::other_route);
}

TEST(As, PrintsTheTables) {
  const Ran ran = Shell()("replay " + as_first_router("diamond.pcap"));
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.out, ContainsRegex("2001:db8:4::/48 [^\n]* 192  selected +192, agrees"));
  EXPECT_THAT(ran.out, ContainsRegex(" 96 +22[0-9]\\.[0-9]{3} +246\n"));
}

class AsInTheField : public testing::Test {
 protected:
  std::string as_a(const std::string& name) const {
    return shell("replay $PCAPS/field/" + name + ".pcap --as fe80::a").out;
  }

  Shell shell;
};

TEST_F(AsInTheField, InfersTheTunnelPenaltyAndSaysSoBeforeTheTables) {
  const std::string out = as_a("stock-tunnel");
  EXPECT_THAT(
      out,
      ContainsRegex(
          "differed\n  Nowhere, in 52 Updates.* 0 at 10 ms to 96 at 120 ms +inferred +doubled.*\nSpeakers"));
}

TEST_F(AsInTheField, NamesANextHopOnlyIfTheCaptureDecidesIt) {
  const std::string out = as_a("wrong-via");
  EXPECT_THAT(out, ContainsRegex("2001:db8:2::1/128 +fe80::b [^\n]*selected +188, [a-z]+, via fe80::b"));
  EXPECT_THAT(out,
              testing::Not(ContainsRegex("2001:db8:2::1/128[^\n]*announced metric [0-9]+ via fe80::[cd]")));
}

TEST_F(AsInTheField, KnowsItsOwnRoutesByTheirRouterId) {
  EXPECT_THAT(as_a("own-route-metric-128"), ContainsRegex("2001:db8:77::/48 [^\n]* 128  local +its own"));
}

TEST_F(AsInTheField, ComparesSourceSpecificRoutes) {
  const std::string out = as_a("source-specific");
  for (const char* route :
       {"::/0 from 2001:db8:b::/48", "::/0 from 2001:db8:c::/48", "2001:db8:99::/48 from 2001:db8:b::/48"})
    EXPECT_THAT(out, ContainsRegex(std::string(route) + " [^\n]*selected +[0-9]+, agrees"));
}

class To : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override { SKIP_IF(testbed::why_no_daemon(GetParam())); }
};

// A metric of 246 needs the 220 ms that the echoes imply only once they are moved to the target's clock.
TEST_P(To, TheTargetMeasuresTheRecordedRttAndChoosesAlike) {
  const Shell shell;
  const Ran ran =
      shell("replay " + as_first_router("diamond.pcap") + " --record run.pcapng --to " + GetParam());
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_THAT(ran.out, ContainsRegex("2001:db8:3::/48 +via fe80[^\n]* 246 +246\n"));
  EXPECT_THAT(ran.out, ContainsRegex("2001:db8:4::/48 +via fe80[^\n]* 192 +192\n"));
  EXPECT_THAT(shell("replay run.pcapng").out, ContainsRegex(" 22[0-9]\\.[0-9]{3} +96 \\+ 150 = 246"));
}

INSTANTIATE_TEST_SUITE_P(Targets, To, testing::Values("reference", "babeld"));

TEST(ToATarget, DoesNotCompareARouteFromALinkThatIsNotPlayed) {
  const Ran ran = Shell()("replay $PCAPS/diamond.pcap --to reference --as fe80::2446:3eff:fe3f:fc29");
  EXPECT_THAT(ran.out, testing::ContainsRegex(
                           "2001:db8:4::/48 [^\n]* 492 +192  the real metric is below every offer"));
}

TEST(ToATarget, ItsRouterIdIsNoneOfTheCaptures) {
  const Ran ran = Shell()("replay $PCAPS/babeld.pcap --to reference --as fe80::4043:4fff:fef4:84f2");
  EXPECT_THAT(ran.out, ContainsRegex("2001:db8:1::/48 +via fe80"));
}

// The reference, until it is sent its fifth packet.
class Frail final : public testbed::ReferenceSpeaker {
 public:
  using ReferenceSpeaker::ReferenceSpeaker;
  void receive(const testbed::Port&, const testbed::Frame&) override {
    if (++received_ == 5) throw testbed::TargetFailure("was killed by SIGSEGV");
  }
  std::string log() override { return "its last words"; }

 private:
  int received_ = 0;
};

TEST(ToATarget, StartsAgainOnTheRealClockIfTheVirtualOneFails) {
  Capture capture = Capture::of(recording("babeld.pcap"));
  capture.frames.resize(8);
  const std::string file = capture.pcapng();
  capture::MemoryInput input(view_of(file));
  capture::Reader reader(input);
  Analysis analysis(reader, {});
  Tape tape({});
  while (const monitor::Packet* packet = analysis.step()) tape.observe(analysis, *packet);
  struct Restless final : testbed::ReferenceSpeaker {
    using ReferenceSpeaker::ReferenceSpeaker;
    void receive(const testbed::Port&, const testbed::Frame&) override {
      throw testbed::NeedsRealClock("it uses io_uring");
    }
  };
  bool first = true;
  const testbed::Target target{
      .name = "restless",
      .make = [&](testbed::Network& network, testbed::Setup setup) -> std::unique_ptr<testbed::Speaker> {
        if (std::exchange(first, false)) return std::make_unique<Restless>(network, std::move(setup));
        return std::make_unique<testbed::ReferenceSpeaker>(network, std::move(setup));
      }};
  using enum testbed::ClockKind;
  const Playback playback = play_or_fall_back(tape, analysis, target, virtual_time, false);
  EXPECT_EQ(playback.clock, real_time);
  EXPECT_GT(playback.played, 0U);
  first = true;
  EXPECT_THAT([&] { play_or_fall_back(tape, analysis, target, virtual_time, true); },
              testing::ThrowsMessage<Error>(HasSubstr("virtual clock: it uses io_uring")));
}

TEST(ToATarget, ACrashIsReportedWithItsFrameAndLog) {
  const std::string file = recording("malformed.pcapng");
  capture::MemoryInput input(view_of(file));
  capture::Reader reader(input);
  Analysis analysis(reader, {});
  Tape tape({{babel::test::ip("fe80::1")}});
  std::vector<std::uint64_t> played;
  while (const monitor::Packet* packet = analysis.step()) {
    tape.observe(analysis, *packet);
    if (packet->datagram.source == babel::test::ip("fe80::2")) played.push_back(packet->frame);
  }
  const testbed::Target target{.name = "frail", .make = [](testbed::Network& network, testbed::Setup setup) {
                                 return std::make_unique<Frail>(network, std::move(setup));
                               }};
  const Playback playback = play(tape, analysis, target, testbed::ClockKind::virtual_time);
  EXPECT_TRUE(playback.failed());
  EXPECT_THAT(playback_text(playback, analysis, target),
              testing::AllOf(
                  HasSubstr(fmt::format("FAIL frail was killed by SIGSEGV, after frame {} of", played.at(4))),
                  HasSubstr("its last words")));
}

}  // namespace
}  // namespace babelspec::replay::test
