// The ways in which operators capture: on radios, mirrors and bridges, and in several files.

#include "conformance/replay/tests/captures.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

TEST(Vantage, EachWrappingGivesTheSameSamples) {
  const Analysed plain(recording("babeld.pcap"));
  for (const char* name : {"wifi-badfcs.pcap", "wifi-mesh-pad.pcap", "batadv.pcap", "tzsp.pcap",
                           "erspan.pcap", "concatenated.pcapng"}) {
    const Analysed wrapped(recording(std::string("field/") + name));
    EXPECT_EQ(wrapped.analysis.traffic().packets(), 37U) << name;
    EXPECT_EQ(wrapped.rtts, plain.rtts) << name;
    EXPECT_THAT(wrapped.broken(), testing::IsEmpty()) << name;
  }
}

TEST(Vantage, EachPacketOfAnAggregateIsRead) {
  const Capture plain = Capture::of(recording("babeld.pcap"));
  babel::Bytes frame = babel::test::hex("8800 0000 020000000001 020000000002 020000000003 0000 8000");
  for (const KeptFrame& part : std::span(plain.frames).first(3)) {
    while (frame.size() % 4 != 2) frame.push_back(0);
    babel::append_bytes(frame, std::span(part.bytes).first(12));
    babel::append(frame, static_cast<std::uint16_t>(part.bytes.size() - 6));
    babel::append_bytes(frame, babel::test::hex("aaaa03 000000"));
    babel::append_bytes(frame, std::span(part.bytes).subspan(12));
  }
  const Analysed analysed(Capture{{{"wlan0", capture::LinkType::wifi}}, {{.bytes = frame}}}.pcapng());
  EXPECT_EQ(analysed.analysis.traffic().packets(), 3U);
}

TEST(Vantage, ABridgeAndItsPortAreOneLink) {
  const Analysed both(recording("field/bridge-any.pcap"));
  EXPECT_EQ(both.analysis.traffic().links().size(), 1U);
  EXPECT_EQ(both.rtts, Analysed(recording("field/wrong-via.pcap")).rtts);
}

TEST(Vantage, TwoLinksThatOnlyBeginAlikeAreTwo) {
  Capture capture = Capture::of(recording("babeld.pcap"));
  capture.interfaces.push_back(capture.interfaces.front());
  capture.frames.insert(capture.frames.begin() + 1, capture.frames.front())->interface = 1;
  for (KeptFrame frame : Capture::of(recording("bird.pcap")).frames) {
    frame.interface = 1;
    capture.frames.push_back(frame);
  }
  EXPECT_EQ(Analysed(capture.pcapng()).analysis.traffic().links().size(), 2U);
}

TEST(Vantage, AThirdPartyMeasuresTheRttOfTheOthers) {
  EXPECT_THAT(Shell()("replay $PCAPS/field/third-party-negative.pcap --rtt-csv -").out,
              ContainsRegex("\n110,[0-9.]+,fe80::b,fe80::c,80465,"));
}

class Operator : public testing::Test {
 protected:
  // Those frames of `capture` that `keep` lets through, by a clock that is `ahead`.
  template <typename Keep>
  void write(const std::string& name, Capture capture, babel::Duration ahead, const Keep& keep) {
    std::size_t number = 0;
    std::erase_if(capture.frames, [&](const KeptFrame& frame) { return !keep(++number, frame); });
    for (KeptFrame& frame : capture.frames) frame.time += ahead;
    shell.write(name, capture.pcapng());
  }

  Shell shell;
};

TEST_F(Operator, RotatedFilesInAnyOrderAreOneCapture) {
  const Capture whole = Capture::of(recording("restart.pcap"));
  for (const std::size_t part : {0, 1, 2})
    write(fmt::format("part{}", part), whole, 0s,
          [&](std::size_t number, const KeptFrame&) { return number / 18 == part; });
  EXPECT_EQ(shell("replay part2 part0 part1 --decode").out, shell("replay $PCAPS/restart.pcap --decode").out);
  const Ran cut = shell("head -c -10 part1 >cut && replay part0 cut part2");
  EXPECT_EQ(cut.status, 2);
  EXPECT_THAT(cut.err, HasSubstr("cut: reading stopped"));
  EXPECT_THAT(cut.out, HasSubstr("50 Babel packets"));
}

TEST_F(Operator, BothEndsShowWhatNeverArrivedWhateverTheirClocks) {
  const Capture at_a = Capture::of(recording("field/one-way.pcap"));
  const auto from_b = [&](std::size_t, const KeptFrame& frame) {
    return capture::parse_frame(at_a.interfaces.front().type, frame.bytes).datagram.source ==
           babel::test::ip("fe80::b");
  };
  for (const babel::Duration ahead : {0s, 2s, -7200s}) {
    write("deaf", at_a, ahead, from_b);
    const Ran ran = shell("replay $PCAPS/field/one-way.pcap deaf --json");
    EXPECT_THAT(ran.out, AllOf(HasSubstr(R"("packets": 71)"),
                               ContainsRegex("one-way-link.*([0-9]+) of [0-9]+ packets never arrived")));
  }
  EXPECT_THAT(shell("replay $PCAPS/field/large-packets.pcap $PCAPS/field/large-packets-at-b.pcap --json").out,
              ContainsRegex("large-packet-loss.* of 1... octets or more never arrived"));
}

TEST_F(Operator, BothEndsOfAHealthyLinkShowNothingAmiss) {
  write("late", Capture::of(recording("wrap.pcap")), 90s,
        [](std::size_t number, const KeptFrame&) { return number > 15 && number < 38; });
  EXPECT_THAT(shell("replay $PCAPS/wrap.pcap late").out,
              AllOf(HasSubstr("44 Babel packets among 66 frames"), HasSubstr("Every link works"),
                    HasSubstr("-90.000 s"), Not(HasSubstr("Remarks"))));
}

TEST_F(Operator, FilesOfOtherLinksStayApart) {
  const Capture one = Capture::of(recording("babeld.pcap"));
  const Capture other = Capture::of(recording("bird.pcap"));
  write("other", other, one.frames.front().time - other.frames.front().time,
        [](std::size_t, const KeptFrame&) { return true; });
  EXPECT_THAT(shell("replay $PCAPS/babeld.pcap other").out,
              AllOf(HasSubstr("Every link works"), HasSubstr("if1")));
  EXPECT_THAT(shell("replay other - </dev/null").err, HasSubstr("can only be read alone"));
  EXPECT_THAT(shell("replay other ./other").err, HasSubstr("named twice"));
}

TEST_F(Operator, IsToldWhatWasNotOpened) {
  const auto encrypt = [](babel::Datagram& datagram, babel::Bytes& payload) {
    datagram.source_port = datagram.destination_port = 51820;
    payload = babel::test::hex("04000000" + std::string(64, '7'));
  };
  shell.write("outside", Capture::of(recording("babeld.pcap")).rewrite(encrypt).pcapng());
  EXPECT_THAT(shell("replay outside").err, HasSubstr("not opened: 37 with WireGuard, which is encrypted"));
}

TEST_F(Operator, IsToldTheNamesOfTheOldAuthenticationTlvs) {
  const auto sign = [](babel::Datagram&, babel::Bytes& payload) {
    payload = babel::test::hex_packet("0b06 0001 00000002 0c04 0001 abcd");
  };
  shell.write("old", Capture::of(recording("babeld.pcap")).rewrite(sign).pcapng());
  EXPECT_THAT(shell("replay old").out, HasSubstr("37 TS/PC (RFC 7298), 37 HMAC (RFC 7298)"));
  EXPECT_THAT(shell("replay old --decode").out, HasSubstr("\n  HMAC (RFC 7298) type 12"));
}

}  // namespace
}  // namespace babelspec::replay::test
