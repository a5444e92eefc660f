// What each recording shows. Nothing here depends on the addresses or the jitter of one recording session.

#include <random>

#include "conformance/replay/tests/captures.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using namespace std::chrono_literals;
using babel::test::net;
using testing::ElementsAre;

// The delay is injected by a process that competes for the CPU, so it may run long but never short.
void expect_rtt(const PairSummary& pair, babel::Duration injected) {
  EXPECT_GE(pair.rtt.count(), 4U);
  EXPECT_GE(pair.rtt.min(), injected);
  EXPECT_LE(pair.rtt.min(), injected + 2ms);
  EXPECT_LE(pair.rtt.median(), injected + 5ms);
  EXPECT_LE(pair.rtt.max(), injected + 50ms);
}

std::vector<const diagnosis::Routes::Entry*> routes_to(const Analysed& analysed, const char* prefix) {
  auto routes = analysed.analysis.routes().sorted();
  std::erase_if(routes,
                [&](const diagnosis::Routes::Entry* entry) { return entry->first.prefix != net(prefix); });
  return routes;
}

// Each speaker's timestamps, in order.
std::map<babel::Address, std::vector<std::uint32_t>> timestamps(const std::string& name) {
  std::map<babel::Address, std::vector<std::uint32_t>> all;
  monitor::Packet packet;
  for (const KeptFrame& frame : Capture::of(recording(name)).frames) {
    packet.read({.datagram = capture::parse_ethernet(frame.bytes).value()});
    if (const auto stamp = packet.transmit_timestamp()) all[packet.datagram.source].push_back(stamp->value);
  }
  return all;
}

class PairOfRouters : public testing::TestWithParam<std::string> {};

TEST_P(PairOfRouters, ShowsTheInjectedDelayAndBothPrefixes) {
  const Analysed analysed(recording(GetParam() + ".pcap"));
  EXPECT_THAT(analysed.analysis.notes(), testing::IsEmpty());
  EXPECT_EQ(analysed.analysis.speakers().size(), 2U);
  EXPECT_FALSE(routes_to(analysed, "2001:db8:1::/48").empty());
  EXPECT_FALSE(routes_to(analysed, "2001:db8:2::/48").empty());
  ASSERT_EQ(analysed.analysis.pairs().size(), GetParam() == "bird" ? 0U : 1U);
  for (const auto& [pair, summary] : analysed.analysis.pairs()) expect_rtt(summary, 40ms);
  if (GetParam() == "frr") {
    EXPECT_THAT(analysed.broken(), ElementsAre("rfc9616/3.2/timestamped-ihu-travels-with-hello"));
  } else {
    EXPECT_THAT(analysed.broken(), testing::IsEmpty());
  }
}

INSTANTIATE_TEST_SUITE_P(Recordings, PairOfRouters,
                         testing::Values("babeld", "bird", "frr", "wrap", "restart", "mac", "source-specific",
                                         "v4-via-v6"));

TEST(Recordings, TheDiamondEndsOnTheQuickPath) {
  const Analysed analysed(recording("diamond.pcap"));
  ASSERT_EQ(analysed.analysis.pairs().size(), 2U);
  std::set<int> costs;
  for (const auto& [pair, summary] : analysed.analysis.pairs()) {
    expect_rtt(summary, summary.rtt.min() < 100ms ? 2ms : 220ms);
    costs.insert(summary.cost().value);
  }
  EXPECT_THAT(costs, ElementsAre(96, 246));
  // To d: from b, from a before and after the switch, and from c.
  std::set<int> metrics;
  for (const diagnosis::Routes::Entry* entry : routes_to(analysed, "2001:db8:4::/48"))
    metrics.insert(entry->second.metric.value);
  EXPECT_THAT(metrics, testing::IsSupersetOf({96, 192, 246}));
  EXPECT_THAT(analysed.broken(), testing::IsEmpty());
}

TEST(Recordings, BothClocksWrapAndOneRestarts) {
  for (const auto& [address, stamps] : timestamps("wrap.pcap")) {
    EXPECT_GT(stamps.front(), 4'200'000'000U);
    EXPECT_LT(stamps.back(), 100'000'000U);
  }
  const auto stepped = [](const auto& entry) {
    return !std::ranges::is_sorted(entry.second) && entry.second.back() > 1'000'000'000;
  };
  EXPECT_EQ(std::ranges::count_if(timestamps("restart.pcap"), stepped), 1);
}

TEST(Recordings, TheExtensionsAreDecoded) {
  const Analysed mac(recording("mac.pcap"));
  for (const auto& [speaker, summary] : mac.analysis.speakers()) EXPECT_TRUE(summary.mac);
  EXPECT_THAT(mac.analysis.tlv_counts(),
              testing::Contains(std::pair(babel::TlvType::packet_counter, mac.analysis.traffic().packets())));

  const Analysed source_specific(recording("source-specific.pcap"));
  EXPECT_EQ(routes_to(source_specific, "2001:db8:99::/48").at(0)->first.source_prefix,
            net("2001:db8:5::/48"));

  const Analysed v4_via_v6(recording("v4-via-v6.pcap"));
  const auto& [key, route] = *routes_to(v4_via_v6, "192.0.2.0/24").at(0);
  EXPECT_EQ(route.next_hop, key.speaker.address);
}

TEST(Recordings, MalformedSubTlvsAreBlamedOnTheirSender) {
  const Analysed analysed(recording("malformed.pcapng"));
  EXPECT_THAT(analysed.broken(),
              ElementsAre("rfc8966/4.4/sent-sub-tlvs-well-formed", "rfc9616/3.2/every-hello-timestamped",
                          "rfc9616/6.1/sent-hello-timestamp-whole", "rfc9616/6.2/sent-ihu-timestamp-whole",
                          "rfc9616/6/sent-timestamps-in-hello-or-ihu"));
  for (const Breaches& breaches : analysed.analysis.findings())
    EXPECT_EQ(to_string(breaches.first.speaker.address), "fe80::2");
  EXPECT_TRUE(routes_to(analysed, "2001:db8:2::/48").empty());
  EXPECT_FALSE(routes_to(analysed, "2001:db8:3::/48").empty());
}

TEST(Recordings, HoldingEachPacketTwiceChangesNoSample) {
  for (const std::string& name : recording_names()) {
    Capture twice = Capture::of(recording(name));
    for (KeptFrame& frame : std::exchange(twice.frames, {})) {
      twice.frames.push_back(frame);
      frame.time += 30us;
      twice.frames.push_back(frame);
    }
    EXPECT_EQ(Analysed(twice.pcapng()).rtts, Analysed(recording(name)).rtts) << name;
  }
}

TEST(Recordings, NoLossOrLateStartGivesAFalseFindingOrAWrongRtt) {
  for (const std::string& name : recording_names()) {
    const Analysed whole(recording(name));
    const Capture original = Capture::of(whole.file);
    for (unsigned seed = 0; seed < 40; ++seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", name, seed));
      std::mt19937 random(seed);
      Capture part{original.interfaces};
      const std::size_t start = seed % 2 == 0 ? 0 : random() % original.frames.size();
      for (std::size_t i = start; i < original.frames.size(); ++i) {
        if (random() % 4 != 0) part.frames.insert(part.frames.end(), 1 + random() % 2, original.frames[i]);
      }
      const Analysed analysed(part.pcapng());
      EXPECT_THAT(analysed.broken(), testing::IsSubsetOf(whole.broken()));
      for (const auto& [pair, summary] : analysed.analysis.pairs()) {
        const auto same = std::ranges::find_if(whole.analysis.pairs(),
                                               [&](const auto& entry) { return entry.first.a == pair.a; });
        ASSERT_NE(same, whole.analysis.pairs().end());
        // Other halves are paired, so the noise adds up differently.
        const Distribution& right = same->second.rtt;
        EXPECT_GE(summary.rtt.min(), right.min() - 1ms);
        EXPECT_LE(summary.rtt.max(), 2 * right.max() - right.min() + 1ms);
      }
    }
  }
}

TEST(Recordings, OneDirectionGivesNoFindingAndNoRtt) {
  Capture capture = Capture::of(recording("restart.pcap"));
  const babel::Address first = capture::parse_ethernet(capture.frames.front().bytes)->source;
  std::erase_if(capture.frames, [&](const KeptFrame& frame) {
    return capture::parse_ethernet(frame.bytes)->source == first;
  });
  const Analysed analysed(capture.pcapng());
  EXPECT_THAT(analysed.broken(), testing::IsEmpty());
  EXPECT_THAT(analysed.rtts, testing::IsEmpty());
}

}  // namespace
}  // namespace babelspec::replay::test
