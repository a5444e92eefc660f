#include <random>

#include "conformance/replay/output/output.hpp"
#include "conformance/replay/output/timeline.hpp"
#include "conformance/replay/tests/captures.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using namespace std::chrono_literals;
using babel::test::hex_packet;
using babel::test::ip;
using testing::ElementsAre;

auto a_note(const std::string& words, bool incomplete) {
  return testing::AllOf(testing::Field(&Note::text, testing::HasSubstr(words)),
                        testing::Field(&Note::incomplete, incomplete));
}

Capture capture_of(const std::vector<babel::Datagram>& datagrams, std::size_t mtu = 1500) {
  Capture capture{.interfaces = {{"eth0", capture::LinkType::ethernet}}};
  for (const babel::Datagram& datagram : datagrams) {
    for (const babel::Bytes& frame : capture::build_frames({2}, {2}, datagram, mtu, 1))
      capture.frames.push_back({.bytes = frame});
  }
  return capture;
}

babel::Datagram from_first(const babel::Bytes& payload) {
  return {.source = ip("fe80::1"), .destination = ip("ff02::1:6"), .payload = payload};
}

TEST(Analysis, KeepsLinksApartByInterfaceAndVlan) {
  const Analysed one(recording("babeld.pcap"));
  const Analysed three(on_three_links("babeld.pcap").pcapng());
  EXPECT_THAT(three.analysis.traffic().links(),
              ElementsAre(testing::Field(&Link::name, "eth0 vlan 10"),
                          testing::Field(&Link::name, "eth0 vlan 20"), testing::Field(&Link::name, "wg0")));
  EXPECT_EQ(three.analysis.speakers().size(), 6U);
  EXPECT_EQ(three.rtts.size(), 3 * one.rtts.size());
}

// The diamond's links of 2 ms and 220 ms on one interface, with the addresses of one or both ends alike.
Capture mixed_diamond(bool both_ends, std::size_t late) {
  Capture capture = Capture::of(recording("diamond.pcap"));
  capture.frames.erase(capture.frames.begin(), capture.frames.begin() + static_cast<std::ptrdiff_t>(late));
  std::map<babel::Address, babel::Address> alike{
      {ip("fe80::2446:3eff:fe3f:fc29"), ip("fe80::d462:4cff:fedf:b109")}};
  if (both_ends) alike[ip("fe80::69:4ff:fe1a:a4a1")] = ip("fe80::40f9:8ff:fe32:f0a2");
  for (KeptFrame& frame : capture.frames) {
    frame.bytes.erase(frame.bytes.begin(),
                      frame.bytes.begin() + 20);  // LINUX_SLL2, which names the interface.
    for (const auto& [from, to] : alike) {
      const auto suffix = std::span(from.octets).last(8);
      while (const auto found = std::ranges::search(frame.bytes, suffix))
        std::ranges::copy(std::span(to.octets).last(8), found.begin());
    }
  }
  capture.interfaces = {{"mixed", capture::LinkType::raw_ip}};
  return capture;
}

TEST(Analysis, MixedLinksKeepTheirRttsIfOneEndDiffers) {
  const Analysed analysed(mixed_diamond(false, 0).pcapng());
  ASSERT_EQ(analysed.analysis.pairs().size(), 2U);
  for (const auto& [link, rtt] : analysed.rtts)
    EXPECT_TRUE(rtt < 5ms || (rtt > 219ms && rtt < 225ms)) << rtt.count();
  EXPECT_GT(analysed.rtts.size(), 20U);
}

TEST(Analysis, MixedLinksHaveNoRttIfBothEndsAreAlike) {
  for (std::size_t late = 0; late <= 72; late += 12) {
    const Analysed analysed(mixed_diamond(true, late).pcapng());
    EXPECT_THAT(analysed.analysis.pairs(), testing::IsEmpty()) << late;
    EXPECT_THAT(analysed.analysis.notes(), ElementsAre(a_note("mergecap -I none", true))) << late;
  }
}

TEST(Analysis, OtherUsersOfThePortAreNotAccused) {
  const babel::Bytes dns = babel::test::hex("2a02 0100 0001 0000 0000 0000");
  const babel::Bytes hello = hex_packet("0406 0000 0001 0190");
  const Analysed analysed(capture_of({{ip("192.0.2.1"), ip("192.0.2.53"), 6696, 53, 64, dns},
                                      {ip("2001:db8::1"), ip("2001:db8::2"), 6696, 6696, 64, dns},
                                      from_first(hello),
                                      {ip("fe80::2"), ip("ff02::1:6"), 6697, 6697, 1, hello}})
                              .pcapng());
  EXPECT_EQ(analysed.analysis.traffic().packets(), 1U);
  EXPECT_THAT(analysed.broken(), testing::IsEmpty());
  EXPECT_THAT(analysed.analysis.notes(), ElementsAre(a_note("--port 6697", false)));
}

TEST(Analysis, ReassemblesFragmentsOrSaysThatOneIsMissing) {
  const babel::Bytes padded = hex_packet(std::string(4000, '0'));
  Capture capture = capture_of({from_first(padded)});
  EXPECT_EQ(Analysed(capture.pcapng()).analysis.tlv_counts().front().second, 2000U);
  capture.frames.pop_back();
  EXPECT_THAT(Analysed(capture.pcapng()).analysis.notes(),
              testing::Contains(a_note("for lack of a fragment", true)));
}

TEST(Analysis, NamesAnUnknownLinkType) {
  Capture capture = Capture::of(recording("babeld.pcap"));
  capture.interfaces.push_back({"usb", capture::LinkType{189}});
  capture.frames.push_back({.interface = 1, .bytes = {1, 2, 3}});
  EXPECT_THAT(Analysed(capture.pcapng()).analysis.notes(),
              ElementsAre(a_note("link type 189 (USB_LINUX)", false)));
}

TEST(Analysis, AWildcardRetractsEachLiveRouteOnce) {
  const babel::Bytes announce = hex_packet("060a 0000 0000000000000001 080c 0200 1000 0640 0001 0060 2001");
  const babel::Bytes wildcard = hex_packet("080a 0000 0000 ffff 0001 ffff");
  const Analysed analysed(capture_of({from_first(announce), from_first(wildcard), from_first(wildcard),
                                      from_first(announce), from_first(wildcard)})
                              .pcapng());
  const diagnosis::Route& route = analysed.analysis.routes().sorted().at(0)->second;
  EXPECT_EQ(std::tuple(route.announcements, route.retractions, route.changes, route.metric),
            std::tuple(2, 2, 3, babel::infinity));
}

TEST(Analysis, CountsWhatEachLimitDrops) {
  const std::string file = on_three_links("frr.pcap").pcapng();
  const auto notes = [&](const Limits& limits) {
    return Analysed(file, {.limits = limits}).analysis.notes();
  };
  EXPECT_THAT(notes({}), testing::IsEmpty());
  EXPECT_THAT(notes({.speakers = 5}), ElementsAre(a_note("limit of 5 speakers", true)));
  EXPECT_THAT(notes({.pairs = 2}), ElementsAre(a_note("limit of 2 pairs", true)));
  EXPECT_THAT(notes({.routes = 2}), ElementsAre(a_note("limit of 2 routes", true)));
  EXPECT_THAT(notes({.findings = 1}), ElementsAre(a_note("limit of 1 findings", true)));
  EXPECT_EQ(Analysed(file, {.limits = {.routes = 2}}).analysis.routes().sorted().size(), 2U);
}

TEST(Distribution, IsExactAtFirstAndCloseForEver) {
  Distribution few;
  for (const auto value : {40us, 10us, 30us, 20us}) few.add(value);
  EXPECT_EQ(std::tuple(few.min(), few.median(), few.max()), std::tuple(10us, 25us, 40us));

  Distribution many;
  std::vector<std::uint32_t> values(100'001);
  std::mt19937 random(1);
  for (std::uint32_t& value : values) {
    value = static_cast<std::uint32_t>(random());
    value >>= random() % 32;
    many.add(babel::Duration(value));
  }
  std::ranges::sort(values);
  EXPECT_NEAR(static_cast<double>(many.median().count()), values[50'000], values[50'000] * 0.004);
  EXPECT_EQ(many.max().count(), values.back());
}

TEST(Series, StaysSmallAndKeepsItsPeaks) {
  Series series;
  for (int i = 0; i < 100'000; ++i) series.add({static_cast<double>(i), i == 54'321 ? 99.0 : i % 2});
  EXPECT_LE(series.points().size(), Series::max_points);
  EXPECT_THAT(series.points(), testing::Contains(testing::FieldsAre(54'321, 99)));
}

TEST(Output, WritesAddressesAsTheSystemDoes) {
  const TemporaryFolder folder;
  Output out(folder / "text");
  std::string expected;
  std::mt19937 random(1);
  for (unsigned i = 0; i < 4096; ++i) {
    babel::Address address;
    for (std::size_t group = 0; group < 8; ++group) {
      const auto value = static_cast<std::uint16_t>(0xffff >> random() % 16);
      if ((i >> group & 1) != 0) babel::store(address.octets, 2 * group, value);
    }
    out.write(address, ' ', babel::RouterId{i}, '\n');
    expected += fmt::format("{} {}\n", address, babel::RouterId{i});
  }
  out.write(ip("192.0.2.10"), ' ', Seconds{-1500us}, ' ', Milliseconds{12345678us}, ' ', babel::Interval{5});
  EXPECT_FALSE(std::filesystem::exists(folder / "text"));
  out.commit();
  EXPECT_TRUE(read_file(folder / "text", 1 << 20) == expected + "192.0.2.10 -0.001500 12345.678 0.05");
}

}  // namespace
}  // namespace babelspec::replay::test
