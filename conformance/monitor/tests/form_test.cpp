#include "conformance/monitor/tests/broken.hpp"
#include "conformance/requirements/catalogue.hpp"

namespace babelspec::monitor {
namespace {

using babel::test::hex;
using babel::test::hex_packet;
using babel::test::ip;
using testing::IsEmpty;

const std::string plain_hello = "0406 0000 0001 0190";
const std::string stamped_hello = "040c 0000 0001 0190 0304 00000001";
const std::string stamped_ihu = "0510 0000 0060 04b0 0308 00000001 00000002";
const std::string some_id = "060a 0000 0000000000000001";
const std::string some_update = "080c 0280 1000 0640 0001 0060 2001";
const std::string seqno_request = "0a10 0210 0001 4000 0000000000000001 2001";

Sighting sighting_of(const babel::Bytes& payload) {
  return {.frame = 7,
          .datagram = {.source = ip("fe80::1"), .destination = ip("ff02::1:6"), .payload = payload}};
}

void expect_told_apart(Rule rule, const Sighting& good, const Sighting& bad) {
  SCOPED_TRACE(info(rule).id);
  Monitor monitor;
  monitor.describe_link(0, {.mtu = 1280});
  monitor.observe(good);
  EXPECT_GT(monitor.tally(rule).exercised, 0U);
  EXPECT_THAT(broken(monitor), IsEmpty());
  monitor.observe(bad);
  ASSERT_THAT(broken(monitor), only(rule));
  EXPECT_THAT(monitor.findings().front().frames, testing::ElementsAre(7));
  EXPECT_NE(monitor.findings().front().seen, "");
}

TEST(Rules, AreInOrderAndCiteTheCatalogue) {
  ASSERT_EQ(rules().size(), rule_count);
  std::set<std::string_view> ids;
  for (const RuleInfo& rule : rules()) {
    EXPECT_EQ(&info(rule.rule), &rule);
    EXPECT_TRUE(ids.insert(rule.id).second);
    EXPECT_EQ(citation(rule.rule), to_string(requirements::section_of(rule.id).value()));
    for (const std::string_view id : rule.requirements) EXPECT_TRUE(requirements::find(id)) << id;
  }
}

TEST(Form, EachTlvRuleTellsRightFromWrong) {
  const std::vector<std::tuple<Rule, std::string, std::string>> examples{
      {Rule::valid_router_id, some_id, "060a 0000 0000000000000000"},
      {Rule::valid_router_id, seqno_request, "0a10 0210 0001 4000 ffffffffffffffff 2001"},
      {Rule::valid_router_id, some_id, "080c 0240 1000 0640 0001 0060 2001"},
      {Rule::tlv_framing, plain_hello, "0407 0000 0001 0190"},
      {Rule::tlv_framing, "c800", "0404 0000 0001"},
      {Rule::tlv_framing, "0906 0120 c0000201", "0907 0121 c000020100"},
      {Rule::sub_tlv_framing, "0408 0000 0001 0190 c800", "0408 0000 0001 0190 7001"},
      {Rule::reserved_zero, "0102 0000", "0102 0001"},
      {Rule::reserved_zero, "0409 0000 0001 0190 010100", "0409 0000 0001 0190 010101"},
      {Rule::reserved_zero, "0206 0000 0001 0001", "0206 0100 0001 0001"},
      {Rule::reserved_zero, "0506 0000 0060 04b0", "0506 0001 0060 04b0"},
      {Rule::reserved_zero, some_id, "060a 0001 0000000000000001"},
      {Rule::reserved_zero, "0706 0100 c0000201", "0706 0180 c0000201"},
      {Rule::reserved_zero, seqno_request, "0a10 0210 0001 4001 0000000000000001 2001"},
      {Rule::ack_request_interval, "0206 0000 0001 0001", "0206 0000 0001 0000"},
      {Rule::hello_flags, "0406 8000 0001 0190", "0406 4000 0001 0190"},
      {Rule::one_hello, plain_hello, plain_hello + plain_hello},
      {Rule::ihu_interval, "0506 0000 0060 0001", "0506 0000 0060 0000"},
      {Rule::next_hop_not_wildcard, "0706 0100 c0000201", "0702 0000"},
      {Rule::next_hop_encoding, "070a 0300 0000000000000001 0712 0200 fe800001000000000000000000000001",
       "0712 0200 fe800000000000000000000000000001"},
      {Rule::update_flags, some_id + some_update, some_id + "080c 0220 1000 0640 0001 0060 2001"},
      {Rule::update_interval, some_id + some_update, "080c 0200 1000 0000 0001 ffff 2001"},
      {Rule::update_compression, some_id + some_update + "080b 0200 1802 0640 0001 0060 0d",
       some_id + "080b 0200 1802 0640 0001 0060 0d"},
      {Rule::update_compression, some_id + some_update, "0811 0300 8001 0640 0001 ffff 00000000000001"},
      {Rule::update_router_id, "080c 0200 1000 0640 0001 ffff 2001" + some_id + some_update, some_update},
      {Rule::update_next_hop, some_id + "080b 0400 0800 0640 0001 0060 0a",
       some_id + "080b 0100 0800 0640 0001 0060 0a"},
      {Rule::wildcard_update, "080a 0000 0000 ffff 0001 ffff", "080a 0000 0000 0640 0001 0060"},
      {Rule::wildcard_update, "080a 0000 0000 ffff 0001 ffff", "080a 0000 0800 0640 0001 ffff"},
      {Rule::wildcard_update, "080a 0000 0000 ffff 0001 ffff", "080a 0000 0001 0640 0001 ffff"},
      {Rule::wildcard_request, "0902 0000", "0902 0008"},
      {Rule::seqno_request_prefix, seqno_request, "0a0e 0000 0001 4000 0000000000000001"},
      {Rule::seqno_request_hop_count, seqno_request, "0a10 0210 0001 0000 0000000000000001 2001"},
      {Rule::ihu_with_hello, stamped_ihu + stamped_hello, stamped_ihu},
      {Rule::ihu_with_hello, stamped_hello + stamped_ihu, plain_hello + stamped_ihu},
      {Rule::timestamp_placement, stamped_hello, "0908 0000 0304 00000001"},
      {Rule::hello_timestamp_size, "040d 0000 0001 0190 0305 0000000100", "040b 0000 0001 0190 0303 000001"},
      {Rule::ihu_timestamp_size, stamped_hello + stamped_ihu, "050c 0000 0060 04b0 0304 00000001"},
      {Rule::source_prefix_not_empty, "0908 0210 2001 8002 0820", "0907 0210 2001 8001 00"},
      {Rule::source_prefix_whole, "0909 0210 2001 8003 082000", "0908 0210 2001 8002 0920"},
      {Rule::source_prefix_whole, "090a 0108 0a 8005 20c0000201", "090b 0108 0a 8006 21c000020100"},
      {Rule::one_source_prefix, "0908 0210 2001 8002 0820", "090c 0210 2001 8002 0820 8002 0820"},
      {Rule::wildcard_without_source, "0902 0000", "0906 0000 8002 0820"},
      {Rule::request_not_ae_4, "0903 0108 0a", "0903 0408 0a"},
      {Rule::address_not_ae_4, "0706 0100 c0000201", "0706 0400 c0000201"},
  };
  for (const auto& [rule, good, bad] : examples) {
    expect_told_apart(rule, sighting_of(hex_packet(good)), sighting_of(hex_packet(bad)));
  }
}

TEST(Form, EachRuleOfAuthenticationTellsRightFromWrong) {
  const std::string pc = "1104 00000001";
  const std::string mac = "1002 abcd";
  const auto octets = [](std::size_t count) { return std::string(2 * count, 'a'); };
  const babel::Bytes lawful = hex_packet("1124 00000001" + octets(32) + "12c0" + octets(192), mac);
  const std::vector<std::pair<Rule, babel::Bytes>> examples{
      {Rule::pc_with_mac, hex_packet(pc)},
      {Rule::pc_with_mac, hex_packet("", mac)},
      {Rule::one_pc, hex_packet(pc + pc, mac)},
      {Rule::authentication_placement, hex_packet(pc + mac)},
      {Rule::authentication_placement, hex_packet("", pc + mac)},
      {Rule::index_size, hex_packet("1125 00000001" + octets(33), mac)},
      {Rule::nonce_size, hex_packet(pc + "12c1" + octets(193), mac)},
  };
  const auto by_unicast = [](const babel::Bytes& payload) {
    Sighting sighting = sighting_of(payload);
    sighting.datagram.destination = ip("fe80::2");
    return sighting;
  };
  for (const auto& [rule, bad] : examples) expect_told_apart(rule, by_unicast(lawful), by_unicast(bad));
  expect_told_apart(Rule::challenge_unicast, by_unicast(lawful), sighting_of(lawful));
}

TEST(Form, EachPacketRuleTellsRightFromWrong) {
  const babel::Bytes payload = hex_packet(plain_hello);
  const Sighting good = sighting_of(payload);
  const auto with = [&](auto babel::Datagram::* field, auto value, Sighting sighting) {
    sighting.datagram.*field = value;
    return sighting;
  };
  using babel::Datagram;
  const Sighting ipv4 =
      with(&Datagram::source, ip("192.0.2.1"), with(&Datagram::destination, ip("224.0.0.111"), good));
  expect_told_apart(Rule::hop_limit, good, with(&Datagram::hop_limit, std::uint8_t{64}, good));
  expect_told_apart(Rule::ports, good, with(&Datagram::source_port, std::uint16_t{1234}, good));
  expect_told_apart(Rule::ports, good, with(&Datagram::destination_port, std::uint16_t{1234}, good));
  expect_told_apart(Rule::source_scope, ipv4, with(&Datagram::source, ip("2001:db8::1"), good));
  expect_told_apart(Rule::source_scope, good, with(&Datagram::source, ip("0.0.0.0"), ipv4));
  expect_told_apart(Rule::destination_scope, ipv4, with(&Datagram::destination, ip("2001:db8::1"), good));
  expect_told_apart(Rule::destination_scope, good, with(&Datagram::destination, ip("ff02::1"), good));
  expect_told_apart(Rule::magic_and_version, good, sighting_of(hex("2b020000")));
  expect_told_apart(Rule::magic_and_version, good, sighting_of(hex("2a030000")));
  expect_told_apart(Rule::body_length, good, sighting_of(hex("2a020001")));
  expect_told_apart(Rule::trailer_content, sighting_of(hex_packet("1104 00000001", "00 0100 1001ff c800")),
                    sighting_of(hex_packet("", plain_hello)));
  expect_told_apart(Rule::fits_mtu, sighting_of(hex_packet(std::string(std::size_t{2} * 1228, '0'))),
                    sighting_of(hex_packet(std::string(std::size_t{2} * 1229, '0'))));
  const babel::Bytes ack = hex_packet("0302 0001");
  expect_told_apart(Rule::ack_unicast, with(&Datagram::destination, ip("fe80::2"), sighting_of(ack)),
                    sighting_of(ack));
}

TEST(Form, ASnapLengthIsNotTheSendersFault) {
  const babel::Bytes whole =
      hex_packet(stamped_ihu + some_id + some_update + stamped_hello + "1104 00000001", "1004 01020304");
  Monitor monitor;
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    const babel::Bytes start(whole.data(), whole.data() + size);
    Sighting sighting = sighting_of(start);
    sighting.missing = whole.size() - size;
    monitor.observe(sighting);
  }
  EXPECT_THAT(broken(monitor), IsEmpty());
}

TEST(Limits, CountWhatTheyDrop) {
  Monitor monitor({.max_speakers = 3, .max_findings = 5, .max_findings_each = 2});
  const babel::Bytes payload = hex("2b020000");
  Sighting sighting = sighting_of(payload);
  for (int i = 0; i < 16; ++i) {
    sighting.link = i % 4;
    monitor.observe(sighting);
  }
  EXPECT_EQ(monitor.tally(Rule::magic_and_version).broken, 12U);
  EXPECT_EQ(monitor.findings().size(), 5U);
  EXPECT_EQ(monitor.dropped().findings, 1U);
  EXPECT_EQ(monitor.dropped().packets, 4U);
}

}  // namespace
}  // namespace babelspec::monitor
