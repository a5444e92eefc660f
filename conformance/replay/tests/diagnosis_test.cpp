// Real daemons with real problems, healthy ones in bad captures, and what is quicker made up than recorded.

#include <random>

#include "conformance/replay/tests/captures.hpp"
#include "reference/wire/encoder.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using namespace std::chrono_literals;
using babel::test::ip;
using babel::test::net;
using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Ids = std::set<std::string_view>;

Ids ids_of(const std::vector<diagnosis::Diagnosis>& list) {
  Ids ids;
  for (const diagnosis::Diagnosis& each : list) ids.insert(to_string(each.kind));
  return ids;
}

diagnosis::Report report_on(const Capture& capture) { return Analysed(capture.pcapng()).analysis.report(); }

TEST(Diagnosis, NamesTheProblemOfEachFieldCapture) {
  const std::tuple<const char*, const char*, const char*> expected[] = {
      {"one-way", "one-way-link", "fe80::b does not hear fe80::a; it sent 34 Hellos and never an IHU"},
      {"wrong-key", "mac-mismatch", "their keys differ"},
      {"key-on-one-side", "mac-on-one-side", "signs its packets and"},
      {"unicast-lost", "endless-challenges", "no reply came"},
      {"hello-loss", "hello-loss",
       "18 of the 29 Hellos of fe80::b .62%. are missing, and the loss is the network's"},
      {"large-packets", "large-packet-loss", "arge packets"},
      {"large-packets-at-b", "large-packet-loss", "arge packets"},
      {"asymmetric-rxcost", "asymmetric-cost", "1024 from fe80::b to fe80::a and only 96"},
      {"wrong-via", "timestamps-on-one-side", "fe80::d sends no timestamps"},
      {"seqno-went-back", "seqno-went-back", "fell from 6 to 1 .* fe80::b"},
      {"shared-router-id", "shared-router-id", "2001:db8:33::/48"},
      {"flapping-prefix", "route-flapping", "2001:db8:3::/48 flaps with a period of (3[89]|4[012]) s"},
      {"unused-encoding", "unused-encoding", "2001:db8:99::/48 from 2001:db8:5::/48"}};
  for (const auto& [name, id, words] : expected) {
    const auto found = Analysed(recording(fmt::format("field/{}.pcap", name))).analysis.report().diagnoses;
    ASSERT_EQ(ids_of(found), Ids{id}) << name;
    EXPECT_THAT(found.front().message, ContainsRegex(words));
    EXPECT_FALSE(found.front().frames.empty() || found.front().check.empty()) << name;
  }
}

TEST(Diagnosis, NoneForAHealthyRecordingWhereverItIsCutAndWhateverItLacks) {
  std::vector<std::string> names = recording_names();
  for (const char* name :
       {"stock-tunnel", "source-specific", "own-route-metric-128", "batadv", "wifi-badfcs"})
    names.push_back(fmt::format("field/{}.pcap", name));
  for (const std::string& name : names) {
    const Capture whole = Capture::of(recording(name));
    EXPECT_THAT(ids_of(report_on(whole).diagnoses), IsEmpty()) << name;
    for (unsigned seed = 1; seed <= 40; ++seed) {
      std::mt19937 random(seed);
      Capture part = whole;
      part.frames.resize(part.frames.size() - random() % (part.frames.size() / 2));
      part.frames.erase(part.frames.begin(), part.frames.begin() + static_cast<std::ptrdiff_t>(
                                                                       random() % (part.frames.size() / 2)));
      std::erase_if(part.frames, [&](const KeptFrame&) { return random() % 10 < seed % 5; });
      const auto found = report_on(part).diagnoses;
      // With its near link cut away, the diamond has only one that is beyond rtt-max.
      if (ids_of(found) == Ids{"rtt-above-max"} && name == "diamond.pcap") continue;
      EXPECT_TRUE(found.empty()) << name << ", seed " << seed << ": " << found.front().message;
    }
  }
}

TEST(Diagnosis, TheIhusTellThatLossIsTheCaptures) {
  Capture capture = Capture::of(recording("field/stock-tunnel.pcap"));
  std::size_t count = 0;
  std::erase_if(capture.frames, [&](const KeptFrame&) { return ++count % 5 == 0; });
  const diagnosis::Report report = report_on(capture);
  EXPECT_THAT(report.diagnoses, IsEmpty());
  ASSERT_EQ(ids_of(report.remarks), Ids{"capture-loss"});
  EXPECT_THAT(report.remarks, testing::Contains(testing::Field(&diagnosis::Diagnosis::message,
                                                               HasSubstr("so the capture lost them"))));
}

// Two routers that hear one another for two minutes, and whatever else a test has them send.
class Staged : public testing::Test {
 protected:
  Staged() {
    for (std::uint16_t n = 0; n < 30; ++n) {
      for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)})
        send(n * 4s, from, babel::Hello{.seqno = {n}, .interval = {400}},
             babel::Ihu{.rxcost = {96}, .interval = {1200}, .address = to});
    }
  }

  template <typename... Tlvs>
  void send(babel::Duration time, const babel::Address& from, const Tlvs&... tlvs) {
    babel::Encoder encoder(from, 1400);
    (encoder.add(tlvs), ...);
    frames.push_back(
        {time, 0,
         capture::build_frame(
             {2}, {2}, {.source = from, .destination = ip("ff02::1:6"), .payload = encoder.packet()})});
  }
  void announce(babel::Duration time, const babel::Address& from, const char* prefix, std::uint16_t metric,
                std::uint16_t seqno = 5) {
    send(time, from,
         babel::Update{.interval = {1600},
                       .seqno = {seqno},
                       .metric = {metric},
                       .prefix = net(prefix),
                       .router_id = id,
                       .next_hop = from});
  }
  diagnosis::Report report() {
    std::ranges::sort(frames, {}, [](const KeptFrame& frame) { return std::tie(frame.time, frame.bytes); });
    return report_on({{{"eth0", capture::LinkType::ethernet}}, frames});
  }
  void expect(std::string_view kind, const std::string& words) {
    const auto found = report().diagnoses;
    ASSERT_EQ(ids_of(found), Ids{kind});
    EXPECT_THAT(found.front().message, HasSubstr(words));
  }

  const babel::Address a = ip("fe80::a");
  const babel::Address b = ip("fe80::b");
  const babel::RouterId id{7};
  std::vector<KeptFrame> frames;
};

TEST_F(Staged, Duplicates) {
  for (const std::size_t i : {10, 20, 30, 40}) frames.push_back(frames[i]);
  expect("duplication", "fe80::a are duplicated");
}

TEST_F(Staged, EveryPacketTwiceIsTheCapturesDoing) {
  for (std::size_t i = frames.size(); i-- > 0;) frames.push_back(frames[i]);
  EXPECT_THAT(report().diagnoses, IsEmpty());
  EXPECT_EQ(ids_of(report().remarks), Ids{"capture-copies"});
}

TEST_F(Staged, Reordering) {
  for (const std::size_t i : {11, 21, 31}) frames[i].time += 4100ms;
  expect("reordering", "fe80::b are reordered: 3 came after");
}

TEST_F(Staged, ANeighbourThatNeverAppears) {
  frames.clear();
  for (std::uint16_t n = 0; n < 10; ++n) send(n * 4s, a, babel::Hello{.seqno = {n}, .interval = {400}});
  expect("no-neighbour", "fe80::a hears nobody");
}

TEST_F(Staged, OneDirectionOnlyIsTheCapturesDoing) {
  std::size_t count = 0;
  std::erase_if(frames, [&](const KeptFrame&) { return ++count % 2 == 0; });
  EXPECT_THAT(report().diagnoses, IsEmpty());
  EXPECT_EQ(ids_of(report().remarks), Ids{"capture-one-sided"});
}

TEST_F(Staged, AMetricThatSwings) {
  for (int n = 0; n < 10; ++n) announce(n * 12s, b, "2001:db8::/48", n % 2 == 0 ? 100 : 250);
  expect("route-oscillation", "a period of 24 s");
}

TEST_F(Staged, AStorm) {
  for (int n = 0; n < 300; ++n) announce(30s + n * 100ms, b, "2001:db8::/48", 0);
  expect("storm", "100 packets with 100 Updates");
}

TEST_F(Staged, SeqnoRequestsInVain) {
  for (int n = 0; n < 5; ++n) {
    announce(n * 16s, b, "2001:db8::/48", 96);
    send(n * 16s + 1s, a,
         babel::SeqnoRequest{.seqno = {6}, .hop_count = 64, .router_id = id, .prefix = net("2001:db8::/48")});
  }
  expect("unanswered-requests", "asked 5 times for seqno 6 of 2001:db8::/48, and is still offered 5");
  announce(80s, b, "2001:db8::/48", 96, 6);
  EXPECT_THAT(report().diagnoses, IsEmpty());
}

TEST_F(Staged, RouteRequestsInVain) {
  for (int n = 0; n < 3; ++n) send(n * 8s, a, babel::RouteRequest{.prefix = net("2001:db8::/48")});
  expect("unanswered-requests", "for a route to 2001:db8::/48");
}

TEST_F(Staged, TwoNeighboursWithOneRouterIdAndOneSeqno) {
  for (int n = 0; n < 3; ++n) {
    announce(n * 16s, a, "2001:db8:a::/48", 0);
    announce(n * 16s + 1s, b, "2001:db8:b::/48", 0);
  }
  expect("shared-router-id", "fe80::a originates 2001:db8:a::/48");
}

TEST_F(Staged, ASeqnoThatWrapsOrIsOvertakenHasNotGoneBack) {
  announce(10s, b, "2001:db8::/48", 0, 65535);
  announce(20s, b, "2001:db8::/48", 0, 0);
  announce(20100ms, b, "2001:db8::/48", 0, 65535);
  EXPECT_THAT(report().diagnoses, IsEmpty());
}

TEST(Summary, OpensWithTheDiagnosisWhichLeavesTheStatusAlone) {
  const Shell shell;
  const Ran broken = shell("replay $PCAPS/field/one-way.pcap --html page.html");
  EXPECT_EQ(broken.status, 0);
  EXPECT_THAT(broken.lines().at(4), HasSubstr("The link works one way only"));
  EXPECT_THAT(
      broken.out,
      AllOf(HasSubstr("Check the firewall of fe80::b"), HasSubstr("(one-way-link on if0, frames "),
            HasSubstr("No sample between fe80::a and fe80::b on if0: fe80::b sends no IHU for fe80::a.")));
  EXPECT_THAT(shell.read("page.html"), ContainsRegex("</p>\n<h2>Diagnosis</h2>\n[^\n]*one way only"));
  EXPECT_EQ(shell("replay $PCAPS/babeld.pcap").lines().at(4), "  Every link works in both directions.");
}

TEST(Summary, HasACostForEachDirection) {
  const Shell shell;
  if (!shell.has("jq")) GTEST_SKIP() << "jq is not installed";
  const std::string rows =
      R"( --json | jq -c '.links[0].adjacencies[] | [.from, .hellos, .hellos_missed, .ihus, .rxcost, .cost, .signed, .state]')";
  EXPECT_THAT(shell("replay $PCAPS/field/asymmetric-rxcost.pcap" + rows).lines(),
              ElementsAre(ContainsRegex("fe80::a.*,96,2..,false,.up"),
                          ContainsRegex("fe80::b.*,1024,11..,false,.up")));
  EXPECT_THAT(shell("replay $PCAPS/field/hello-loss.pcap" + rows).lines(),
              ElementsAre(R"(["fe80::a",34,0,31,96,65535,false,"up"])",
                          R"(["fe80::b",11,18,9,65535,65535,false,"down"])"));
}

}  // namespace
}  // namespace babelspec::replay::test
