// RFC 8967 in captures: of real daemons with their real keys, and tampered with.

#include "conformance/diagnosis/keys.hpp"
#include "conformance/replay/tests/captures.hpp"
#include "conformance/testbed/target.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using namespace std::chrono_literals;
using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

// Those of pcaps/recipes.
const std::string old_key = "old=hmac-sha256:" + std::string(63, '0') + "1";
const std::string new_key = "new=blake2s128:" + std::string(63, '0') + "2";
const std::string strangers_key = "other=hmac-sha256:" + std::string(63, '0') + "2";

Settings with_keys(const std::vector<std::string>& keys) {
  return {.keys = diagnosis::read_keys(keys, "", "")};
}

std::vector<std::string_view> kinds(const std::vector<diagnosis::Diagnosis>& list) {
  std::vector<std::string_view> ids(list.size());
  std::ranges::transform(list, ids.begin(),
                         [](const diagnosis::Diagnosis& each) { return to_string(each.kind); });
  return ids;
}

// pcaps/mac.pcap, and the frames in it of its first speaker.
class Signed : public testing::Test {
 protected:
  Signed() {
    for (std::size_t i = 0; i < capture.frames.size(); ++i) {
      if (datagram(i).source == speaker.address) own.push_back(i);
    }
  }

  babel::Datagram datagram(std::size_t frame) const {
    return capture::parse_ethernet(capture.frames[frame].bytes).value();
  }
  const diagnosis::SignatureLog& log(const Settings& settings = {}) {
    std::ranges::sort(capture.frames, {}, &KeptFrame::time);
    return *analysed.emplace(capture.pcapng(), settings).analysis.signatures_of(speaker);
  }
  void send_again(std::size_t frame, babel::Duration time) {
    capture.frames.push_back(capture.frames[frame]);
    capture.frames.back().time = time;
  }
  std::string run(const std::string& arguments) const {
    shell.write("file", capture.pcapng());
    return shell("replay file " + arguments).out;
  }

  Capture capture = Capture::of(recording("mac.pcap"));
  const monitor::Speaker speaker{0, datagram(0).source};
  std::vector<std::size_t> own;
  std::optional<Analysed> analysed;
  Shell shell;
};

TEST_F(Signed, WithoutAKeyCountersAndChallengesAreFollowed) {
  const diagnosis::SignatureLog& seen = log();
  EXPECT_EQ(seen.counted, own.size());
  EXPECT_EQ(seen.indices_used, 1U);
  EXPECT_EQ(seen.index()->top().counter, own.size() - 1);
  EXPECT_GE(seen.challenges, 1U);
  EXPECT_EQ(seen.challenges_answered, seen.challenges);
  EXPECT_EQ(seen.late.count + seen.stale.count + seen.repeated + seen.unverified.packets + seen.keys.size(),
            0U);
  EXPECT_THAT(run(""), AllOf(HasSubstr("No MAC was checked"), Not(HasSubstr("signed with"))));
  EXPECT_THAT(run("--decode"), AllOf(ContainsRegex("Challenge Reply nonce [0-9a-f]+ answers-frame [0-9]+\n"),
                                     Not(HasSubstr("["))));
}

TEST_F(Signed, AReplyNeedsTheNonceAndHasToBeInTime) {
  const Capture whole = capture;
  const auto is_reply = [](const babel::Tlv& tlv) { return tlv.type == babel::TlvType::challenge_reply; };
  capture.rewrite([&](const babel::Datagram& sent, babel::Bytes& payload) {
    for (const babel::Tlv& tlv : decode(sent.payload, sent.source)) {
      if (is_reply(tlv)) ++payload[tlv.offset + 2];
    }
  });
  EXPECT_EQ(log().challenges_answered, 0U);
  capture = whole;
  for (std::size_t i = 0; i < capture.frames.size(); ++i) {
    if (std::ranges::any_of(babel::decode(datagram(i).payload, {}), is_reply)) capture.frames[i].time += 31s;
  }
  EXPECT_EQ(log().challenges_answered, 0U);
  EXPECT_THAT(run("--decode"), HasSubstr("[after more than 30 s]"));
}

TEST_F(Signed, CopiesAndLatePacketsAreNoReplays) {
  const std::size_t last = own.back();
  send_again(last, capture.frames[last].time + 2ms);
  capture.frames[own[own.size() - 2]].time = capture.frames[last].time + 1ms;
  const diagnosis::SignatureLog& seen = log();
  EXPECT_EQ(std::tuple(seen.late.count, seen.repeated, seen.stale.count), std::tuple(1, 1U, 0));
  EXPECT_THAT(run("--decode"), AllOf(HasSubstr("[late: not above"), HasSubstr("[repeated: not above")));
}

TEST_F(Signed, ARestartUnderTheOldIndexIsDiagnosed) {
  const babel::Duration span = capture.frames.back().time - capture.frames.front().time + 3s;
  for (const std::size_t frame : own) send_again(frame, capture.frames[frame].time + span);
  EXPECT_EQ(log().stale.count, std::ssize(own));
  EXPECT_THAT(kinds(analysed->analysis.report().diagnoses), testing::Contains("stale-counters"));
}

TEST_F(Signed, AMacCoversTheAddressesThePortsAndEveryOctetOfTheBody) {
  const Capture whole = capture;
  const std::size_t victim = own[own.size() / 2];
  const std::size_t covered = 4 + babel::load<std::uint16_t>(datagram(victim).payload, 2);
  const auto passes_after = [&](const auto& change) {
    capture = whole;
    std::size_t frame = 0;
    capture.rewrite([&](babel::Datagram& sent, babel::Bytes& payload) {
      if (frame++ == victim) change(sent, payload);
    });
    return log(with_keys({new_key, old_key})).keys.at(0).second.packets == own.size();
  };
  EXPECT_TRUE(passes_after([](babel::Datagram& sent, babel::Bytes& payload) {
    sent.hop_limit = 9;
    payload.push_back(0);
  }));
  EXPECT_THAT(analysed->analysis.report().diagnoses, IsEmpty());
  for (std::size_t i = 4; i < covered; ++i)
    EXPECT_FALSE(passes_after([&](babel::Datagram&, babel::Bytes& payload) { payload[i] ^= 1; })) << i;
  EXPECT_FALSE(passes_after([](babel::Datagram& sent, babel::Bytes&) { sent.destination.octets[15] ^= 1; }));
  EXPECT_FALSE(passes_after([](babel::Datagram& sent, babel::Bytes&) { sent.source_port = 6697; }));
  EXPECT_FALSE(passes_after([](babel::Datagram&, babel::Bytes& payload) { payload.back() ^= 1; }));
  const auto diagnoses = analysed->analysis.report().diagnoses;
  ASSERT_THAT(kinds(diagnoses), ElementsAre("bad-mac"));
  EXPECT_THAT(diagnoses[0].frames, ElementsAre(victim + 1));
}

TEST_F(Signed, AMacThatTheCaptureCutOffIsNotAWrongOne) {
  for (KeptFrame& frame : capture.frames) frame.bytes.pop_back();
  EXPECT_EQ(log(with_keys({old_key})).unverified.packets, 0U);
  EXPECT_THAT(run("--key " + old_key), HasSubstr("(no whole MAC)"));
}

TEST_F(Signed, RoutersWithOneKeyThatDoNotMeetHaveNoMacMismatch) {
  capture = Capture::of(recording("field/unicast-lost.pcap"));
  std::erase_if(capture.frames, [](const KeptFrame& frame) {
    return !capture::parse_ethernet(frame.bytes)->destination.is_multicast();
  });
  EXPECT_THAT(kinds(Analysed(capture.pcapng()).analysis.report().diagnoses), ElementsAre("mac-mismatch"));
  EXPECT_THAT(kinds(Analysed(capture.pcapng(), with_keys({old_key})).analysis.report().diagnoses),
              ElementsAre("dead-link"));
}

TEST(Keys, FollowARotationBetweenBirdAndBabeld) {
  const Shell shell;
  shell.write("keys", "\xef\xbb\xbf# Ours\r\nschema = 1\r\n" + old_key + "\r\n");
  const std::string command = "replay $PCAPS/field/key-rotation.pcap --key-file keys --key " + new_key;
  const std::string query =
      R"( --json | jq -c '[.links[].speakers[].authentication | [.indices, .unverified, (.packets as $all | .keys[] | .name, .algorithm, .packets == $all)]] | sort')";
  if (!shell.has("jq")) GTEST_SKIP() << "jq is not installed";
  EXPECT_EQ(
      shell(command + query).out,
      R"([[1,null,"old","hmac-sha256",true,"new","blake2s128",true],[2,null,"old","hmac-sha256",false,"new","blake2s128",false]])"
      "\n");
  EXPECT_THAT(shell(command + " --decode").out,
              AllOf(ContainsRegex("signed-by \"old\" .trailer.\n  MAC [0-9a-f]{32} signed-by \"new\""),
                    HasSubstr("[a new index since frame")));
  const std::string all =
      shell(fmt::format("{0} --html page; {0} --json; {0} --decode; cat page", command)).out;
  EXPECT_THAT(all, AllOf(HasSubstr("<h2>Keys"), Not(HasSubstr(std::string(63, '0')))));
}

TEST(Keys, NameBothSidesOfAMismatch) {
  const std::string file = recording("field/all-extensions.pcap");
  const diagnosis::Report both = Analysed(file, with_keys({old_key, strangers_key})).analysis.report();
  EXPECT_THAT(both.diagnoses.at(0).message,
              HasSubstr(R"(fe80::a signs with "old" and fe80::d with "other")"));
  EXPECT_THAT(kinds(both.remarks), Not(testing::Contains("unknown-key")));
  const diagnosis::Report one = Analysed(file, with_keys({old_key})).analysis.report();
  EXPECT_THAT(one.diagnoses.at(0).message, HasSubstr("fe80::d with none of the given keys"));
  EXPECT_THAT(kinds(one.remarks), testing::Contains("unknown-key"));
}

TEST(Keys, AMistakeIsNamedAndTheKeyIsNot) {
  const Shell shell;
  const std::string secret = "5ec4e75ec4e75ec4e75ec4e75ec4e700";
  shell.write("bad", "# keys\nhmac-sha256:01\nhmac-sha256 " + secret + "\n");
  shell.write("good", "a=hmac-sha256:" + secret + "\n");
  shell.write("empty", "");
  const std::pair<std::string, const char*> mistakes[] = {
      {"--key " + secret, "--key: a key is written ALGORITHM:HEX"},
      {"--key md5:" + secret, "--key: the key's algorithm is not"},
      {"--key hmac-sha256:01 --key hmac-sha256:" + secret + "x0", "--key, number 2: character 33"},
      {"--key hmac-sha256:" + secret + "0", "an odd number"},
      {"--key blake2s128:" + secret + secret + secret, "at most 32 octets"},
      {"--key-file good --key a=hmac-sha256:" + secret, "the same name"},
      {"--key-file bad", "bad: line 3: "},
      {"--key-file empty", "empty: it holds no key"},
      {"--key-file absent", "absent: No such file"},
      {"--key-file hmac-sha256:" + secret, "looks like a key"},
      {"--key hmac-sha256: " + secret, "looks like a key"},
      {"--keys=hmac-sha256:" + secret, "not expected"},
      {"--key-file good --html good", "good is named twice"}};
  for (const auto& [arguments, reason] : mistakes) {
    const Ran ran = shell("replay $PCAPS/mac.pcap " + arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_THAT(ran.out + ran.err, AllOf(HasSubstr(reason), Not(HasSubstr("5ec4e7")))) << arguments;
  }
}

// --as and --to

const std::string in_place_of_a = "replay $PCAPS/field/all-extensions.pcap --as fe80::a";

TEST(AsWithExtensions, ComparesEachKindOfRouteAndListsWhatItLeftOut) {
  for (const std::string& keys :
       {std::string(), " --key " + old_key, fmt::format(" --key {} --key {}", old_key, strangers_key)}) {
    const std::string out = Shell()(in_place_of_a + keys).out;
    EXPECT_THAT(out,
                ContainsRegex("2001:db8:99::/48 from 2001:db8:5::/48 +fe80::b [^\n]*selected +96, agrees"));
    EXPECT_THAT(out, ContainsRegex("192.0.2.0/24 +fe80::b [^\n]*selected +96, agrees"));
    EXPECT_THAT(
        out, ContainsRegex("not compared\n[^\n]*\n  2001:db8:4::/48 +[^\n]*failed [^\n]*authentication\n\n"));
  }
  EXPECT_THAT(Shell()(in_place_of_a + " --json").out,
              HasSubstr(R"({"prefix":"2001:db8:4::/48","source_prefix":null,"reason":"unauthenticated"})"));
}

class AsSigned : public Signed {
 protected:
  std::string as_first(const std::string& more = "") const {
    return run("--as " + to_string(speaker.address) + " " + more);
  }

  // The neighbour's last packet once more, now with a retraction of everything, so that its MAC is wrong.
  void forge_retraction(bool with_mac) {
    std::size_t last = capture.frames.size() - 1;
    while (datagram(last).source == speaker.address) --last;
    const babel::Bytes payload = babel::test::hex_packet("080a 0000 0000 0640 0001 ffff 1105 00000001 07",
                                                         with_mac ? "1002 0102" : "");
    babel::Datagram forged = datagram(last);
    forged.payload = payload;
    capture.frames.push_back({capture.frames.back().time + 1ms, 0, capture::build_frame({2}, {2}, forged)});
  }

  const testing::Matcher<std::string> keeps_the_route =
      ContainsRegex("2001:db8:2::/48 +(via )?fe80[^\n]*(selected| on if0)");
};

TEST_F(AsSigned, AForgedPacketIsWithheldOnceAKeyShowsItUp) {
  EXPECT_THAT(as_first(),
              AllOf(keeps_the_route, HasSubstr("2001:db8:2::/48  the real router did not announce it")));
  forge_retraction(true);
  EXPECT_THAT(as_first(), Not(keeps_the_route));
  EXPECT_THAT(as_first("--key " + old_key), AllOf(keeps_the_route, HasSubstr("not given 1 packet ")));
  EXPECT_THAT(as_first("--to reference --key " + old_key),
              AllOf(keeps_the_route, HasSubstr("dropped 1 packet.")));
  // The wrong key says nothing of what the real router accepts.
  EXPECT_THAT(as_first("--key " + new_key), Not(HasSubstr("not given")));
}

TEST_F(AsSigned, AnUnsignedPacketIsWithheldUnlessTheRouterOnlySigns) {
  forge_retraction(false);
  EXPECT_THAT(as_first(), AllOf(keeps_the_route, HasSubstr("not given 1 packet ")));
  capture.frames.pop_back();
  capture.rewrite([&](const babel::Datagram& sent, babel::Bytes& payload) {
    if (sent.source != speaker.address) payload.resize(4 + babel::load<std::uint16_t>(payload, 2));
  });
  EXPECT_THAT(as_first(), AllOf(keeps_the_route, Not(HasSubstr("not given"))));
  EXPECT_THAT(as_first("--to reference"), keeps_the_route);
}

class ToWithExtensions : public testing::TestWithParam<std::string> {};

TEST_P(ToWithExtensions, TheTargetAuthenticatesAndTakesEachKindOfRouteThatItKnows) {
  SKIP_IF(testbed::why_no_daemon(GetParam()));
  const testbed::Target target = testbed::find_target(GetParam());
  const Shell shell;
  const std::string out = shell(in_place_of_a + " --record run.pcapng --to " + GetParam()).out;
  const auto outcome = [&](testbed::Feature feature) {
    return target.supports(feature) ? " +via fe80::b [^\n]* 96 +96\n" : " +no route [^\n]*the target lacks";
  };
  EXPECT_THAT(out, ContainsRegex("2001:db8:3::/48 +via fe80::c [^\n]* 96 +96\n"));
  EXPECT_THAT(out, ContainsRegex("2001:db8:4::/48 +no route"));
  EXPECT_THAT(
      out, ContainsRegex(std::string("from 2001:db8:5::/48") + outcome(testbed::Feature::source_specific)));
  EXPECT_THAT(out, ContainsRegex(std::string("192.0.2.0/24") + outcome(testbed::Feature::v4_via_v6)));
  EXPECT_THAT(out, Not(HasSubstr("rfc8967/")));
  const bool signs = target.supports(testbed::Feature::mac);
  EXPECT_THAT(out, ContainsRegex(signs ? "and [1-9] challenges answered" : "ignored the MACs"));
  EXPECT_THAT(shell("replay run.pcapng").out,
              ContainsRegex(std::string("fe80::a +fe80::c [^\n]* ") + (signs ? "yes" : "no") + " +up"));
}

INSTANTIATE_TEST_SUITE_P(Targets, ToWithExtensions, testing::Values("reference", "babeld", "bird", "frr"));

TEST(ToATarget, AnnouncesTheRealRoutersOwnExtendedRoutesAsItDid) {
  const Shell shell;
  const std::string out =
      shell("replay $PCAPS/field/all-extensions.pcap --as fe80::b --record run.pcapng --to reference").out;
  EXPECT_THAT(out, ContainsRegex("from 2001:db8:5::/48 +local +0 +0\n"));
  EXPECT_THAT(shell("replay run.pcapng").out, ContainsRegex("fe80::b [^\n]*mac source-specific v4-via-v6\n"));
}

}  // namespace
}  // namespace babelspec::replay::test
