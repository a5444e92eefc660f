#include "conformance/capture/frame.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "conformance/capture/build_frame.hpp"
#include "conformance/capture/reassembler.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::capture {
namespace {

using babel::Bytes;
using babel::test::hex;
using babel::test::ip;
using testing::ElementsAreArray;

constexpr MacAddress some_mac{2, 0, 0, 0, 0, 1};
const std::string macs = "333300010006 020000000001 ";
const std::string wifi_addresses = macs + "020000000009 0000 ";
const std::string llc = "aaaa03000000 86dd ";
const std::string ipv6_addresses = "fe800000000000000000000000000001 ff020000000000000000000000010006 ";
const std::string udp_over_ipv6 = "1a28 1a28 000c a3f8 2a020000";
const std::string ipv6_packet = "60000000 000c 11 01 " + ipv6_addresses + udp_over_ipv6;
const std::string ipv4_packet =
    "4500 0020 0000 0000 01 11 175d c0000201 e000006f 1a28 1a28 000c ff12 2a020000";

babel::Datagram to_group(const char* source, const Bytes& payload) {
  return {.source = ip(source), .destination = babel::multicast_group(ip(source).family), .payload = payload};
}

TEST(Frame, IsBuiltWithRightChecksums) {
  const Bytes payload = hex("2a020000");
  const auto build = [&](const char* source) {
    const auto datagram = to_group(source, payload);
    return build_frame(some_mac, multicast_mac(datagram.destination), datagram);
  };
  EXPECT_EQ(build("fe80::1"), hex(macs + "86dd" + ipv6_packet));
  EXPECT_EQ(build("192.0.2.1"), hex("01005e00006f 020000000001 0800" + ipv4_packet));
}

TEST(Frame, IsFoundBehindEveryHeader) {
  const std::string outer = "0000 0000 40 ";
  const std::string outer_addresses = " 0000 c0000202 c0000201 ";
  const std::string bridged = macs + "86dd";
  const std::vector<std::tuple<LinkType, std::string, std::string>> examples{
      {LinkType::ethernet, bridged, ""},
      {LinkType::ethernet, macs + "8100 e000 86dd", ""},
      {LinkType::ethernet, macs + "88a8 0064 8100 200a 86dd", "vlan 100 vlan 10"},
      {LinkType::ethernet, macs + "8864 1100 0001 0036 0057", ""},
      {LinkType::raw_ip, "", ""},
      {LinkType::bsd_loopback, "1c000000", ""},
      {LinkType::openbsd_loopback, "00000018", ""},
      {LinkType::openbsd_enc, "18000000 00000001 00000c00", ""},
      {LinkType::ppp, "ff03 0057", ""},
      {LinkType::ppp, "57", ""},
      {LinkType::cisco_hdlc, "0f00 86dd", ""},
      {LinkType::linux_cooked, "0002 0001 0006 0200000000010000 86dd", ""},
      {LinkType::linux_cooked_v2, "86dd 0000 00000007 0001 02 06 0200000000010000", "ifindex 7"},
      {LinkType::wifi_radiotap,
       "0000 0800 00000000 8800 0000" + macs + "020000000009 0000 0000 aaaa03000000 86dd", ""},
      {LinkType::raw_ip, "4500 0048" + outer + "29" + outer_addresses, "tunnel 192.0.2.1 to 192.0.2.2"},
      {LinkType::raw_ip, "4500 0050" + outer + "2f" + outer_addresses + "2000 86dd 00000005",
       "gre 192.0.2.1 to 192.0.2.2 key 5"},
      {LinkType::raw_ip,
       "4500 0066" + outer + "11" + outer_addresses + "c000 12b5 0052 0000 08000000 00002a00" + bridged,
       "vxlan 42"},
      {LinkType::raw_ip,
       "4500 0066" + outer + "11" + outer_addresses + "c000 17c1 0052 0000 0000 6558 00002b00" + bridged,
       "geneve 43"},
      // 802.11s, with a driver's padding before the mesh control field.
      {LinkType::wifi_radiotap,
       "0000 0900 02000000 20 8802 0000" + wifi_addresses + "0001 0000 001f00000000" + llc, ""},
      {LinkType::wifi, "8800 0000" + wifi_addresses + "8000" + macs + "003c" + llc, ""},
      {LinkType::ethernet, macs + "4305 010f 3200 00000001 020000000001" + bridged, "batman-adv"},
      {LinkType::ethernet, macs + "4305 400f 3201 020000000002" + bridged, "batman-adv"},
      {LinkType::ethernet, macs + "4305 420f 3201 020000000002 020000000001 0100" + bridged, "batman-adv"},
      {LinkType::ethernet, macs + "8847 00010040 00011140", "mpls"},
      {LinkType::ethernet, macs + "8847 00011140 00000000" + bridged, "mpls"},
      {LinkType::ethernet, macs + "8847 00011140" + bridged, "mpls"},
      {LinkType::ethernet, macs + "8847 00011140 62000000ff02 020000000001 86dd", "mpls"},
      {LinkType::raw_ip,
       "4500 0067" + outer + "11" + outer_addresses + "c000 9090 0053 0000 0100 0001 00 0a01c0 01" + bridged,
       "tzsp from 192.0.2.2"},
      {LinkType::raw_ip, "4500 005a" + outer + "2f" + outer_addresses + "0000 88be" + bridged,
       "erspan 0 from 192.0.2.2"},
      {LinkType::raw_ip,
       "4500 0066" + outer + "2f" + outer_addresses + "1000 88be 00000001 100a 0007 00000000" + bridged,
       "vlan 10 erspan 7 from 192.0.2.2"},
      {LinkType::raw_ip,
       "4500 0072" + outer + "2f" + outer_addresses + "1000 22eb 00000001 2000 0007 00000000 00000001" +
           "0000000000000000" + bridged,
       "erspan 7 from 192.0.2.2"},
  };
  for (const auto& [type, header, segment] : examples) {
    SCOPED_TRACE(header);
    const Bytes frame = hex(header + ipv6_packet + "deadbeef");
    const ParsedFrame parsed = parse_frame(type, frame);
    ASSERT_EQ(parsed.content, Content::udp);
    EXPECT_EQ(to_string(parsed.segment), segment);
    EXPECT_EQ(parsed.datagram.source, ip("fe80::1"));
    EXPECT_EQ(parsed.datagram.hop_limit, 1);
    EXPECT_THAT(parsed.datagram.payload, ElementsAreArray(hex("2a020000")));

    for (std::size_t size = 0; size < frame.size() - 4; ++size) {
      const Bytes start(frame.data(), frame.data() + size);
      const ParsedFrame cut = parse_frame(type, start);
      EXPECT_TRUE(cut.content == Content::cut || (cut.content == Content::udp && cut.missing > 0)) << size;
    }
  }
  EXPECT_FALSE(is_supported(LinkType{189}));
}

TEST(Frame, AnAggregateYieldsEachOfItsPackets) {
  // Mesh stations disagree on the length's byte order, and on whether it counts the mesh control field.
  for (const std::string start : {"003c", "0042 001f00000000", "003c 001f00000000", "3c00 001f00000000"}) {
    const std::string subframe = fmt::format("{}{}{}{}", macs, start, llc, ipv6_packet);
    const std::string padded = subframe + (start.size() == 4 ? "0000" : "");
    const Bytes frame =
        hex(fmt::format("8800 0000 {0} 8000 {1}{1}{2} deadbeef", wifi_addresses, padded, subframe));
    for (std::size_t part = 0; part < 3; ++part) {
      const ParsedFrame parsed = parse_frame(LinkType::wifi, frame, part);
      EXPECT_EQ(parsed.content, Content::udp) << start;
      EXPECT_EQ(parsed.more_parts, part < 2) << start;
    }
  }
}

TEST(Frame, ARadiosMarkOfDamageIsHeeded) {
  const auto content = [](const std::string& radiotap) {
    return parse_frame(LinkType::wifi_radiotap,
                       hex(radiotap + "0800 0000" + wifi_addresses + llc + ipv6_packet))
        .content;
  };
  EXPECT_EQ(content("0000 0900 02000000 10"), Content::udp);
  EXPECT_EQ(content("0000 0900 02000000 50"), Content::damaged);
  // A second word of presence bits, and then a timer that is aligned to 8 octets.
  EXPECT_EQ(content("0000 1900 03000080 00000000 40404040 4040404040404040 00"), Content::udp);
  EXPECT_EQ(content("0000 1900 03000080 00000000 00000000 0000000000000000 40"), Content::damaged);
  EXPECT_EQ(content("0000 0c00 02400000 00 00 0200"), Content::damaged);
}

TEST(Frame, NamesWhatItCannotOpen) {
  const auto obstacle = [](LinkType type, const std::string& frame) {
    return to_string(parse_frame(type, hex(frame)).obstacle);
  };
  EXPECT_EQ(obstacle(LinkType::ethernet, macs + "1234 00"), "EtherType 0x1234");
  EXPECT_EQ(obstacle(LinkType::raw_ip, "60000000 0000 73 01" + ipv6_addresses), "L2TP (IP protocol 115)");
  EXPECT_THAT(obstacle(LinkType::wifi, "0841 0000" + wifi_addresses), testing::HasSubstr("encrypted 802.11"));
}

TEST(Frame, ExtensionHeadersAreSkipped) {
  const Bytes frame = hex("60000000 0030 00 01" + ipv6_addresses + "3c00 010400000000" + "2c00 010400000000" +
                          "3300 0000 00000001" + "1101 0000 00000001 00000001" + udp_over_ipv6);
  EXPECT_EQ(parse_frame(LinkType::raw_ip, frame).datagram.payload.size(), 4U);
}

TEST(Frame, OtherTrafficYieldsNothing) {
  EXPECT_FALSE(parse_ethernet(hex(macs + "0806 0001080006040001")));
  EXPECT_FALSE(parse_ethernet(hex(macs + "86dd 60000000 000c 3a 01" + ipv6_addresses + udp_over_ipv6)));
  EXPECT_FALSE(parse_ethernet(hex(macs + "86dd 60000000 000b 11 01" + ipv6_addresses + udp_over_ipv6)));
  EXPECT_TRUE(parse_ethernet(hex(macs + "0800" + ipv4_packet)));
}

TEST(Reassembler, TakesFragmentsInAnyOrderAndTwice) {
  Bytes payload(3000);
  for (std::size_t i = 0; i < payload.size(); ++i) payload[i] = static_cast<std::uint8_t>(i % 251);
  for (const char* source : {"fe80::1", "192.0.2.1"}) {
    const auto frames = build_frames(some_mac, some_mac, to_group(source, payload), 1280, 7);
    ASSERT_EQ(frames.size(), 3U);
    Reassembler reassembler;
    const auto add = [&](std::size_t index, std::uint32_t link, babel::Duration time = {}) {
      EXPECT_LE(frames[index].size(), 1280U + 14);
      const ParsedFrame parsed = parse_frame(LinkType::ethernet, frames[index]);
      EXPECT_EQ(parsed.content, Content::fragment);
      return reassembler.add(parsed, babel::Instant(time), link);
    };
    EXPECT_FALSE(add(2, 0) || add(0, 0) || add(0, 0) || add(1, 1));
    const auto whole = add(1, 0);
    ASSERT_TRUE(whole);
    EXPECT_THAT(whole->payload, ElementsAreArray(payload));
    EXPECT_FALSE(add(0, 1) || add(2, 1, Reassembler::timeout * 2));
  }
}

}  // namespace
}  // namespace babelspec::capture
