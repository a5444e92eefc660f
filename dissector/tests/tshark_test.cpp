#include <random>

#include "conformance/replay/tests/captures.hpp"
#include "reference/mac/key_text.hpp"
#include "reference/mac/signature.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::replay::test {
namespace {

using babel::test::hex_packet;
using babel::test::ip;
using testing::ElementsAre;
using testing::HasSubstr;

// tshark is slow to start, so each test reads one file that holds all that it needs.
class Tshark : public testing::Test {
 protected:
  void SetUp() override {
    if (!shell.has("tshark")) GTEST_SKIP() << "tshark is not installed";
    if (::geteuid() == 0 && shell("unshare -U true").status != 0) {
      GTEST_SKIP() << "as root, tshark loads the plugin only in a user namespace, and none can be made";
    }
  }

  // Runs a Wireshark program with the plugin and with no preferences of the user's.
  Ran run(const std::string& command, const std::string& plugins = BINARY_DIR "/wireshark") const {
    const Ran ran = shell(fmt::format("HOME=$PWD XDG_CONFIG_HOME=$PWD WIRESHARK_PLUGIN_DIR={} {} {}",
                                      shell_word(plugins), ::geteuid() == 0 ? "unshare -U" : "", command));
    EXPECT_EQ(ran.status, 0) << ran.err;
    return ran;
  }
  Ran fields(const std::string& names, const std::string& options = "") const {
    return run("tshark -n -r file -T fields -E 'separator=;' " + options + " $(printf ' -e %s' " + names +
               ")");
  }

  void write_packets(const std::vector<babel::Bytes>& payloads) const {
    Capture capture{.interfaces = {{"eth0", capture::LinkType::ethernet}}};
    for (const babel::Bytes& payload : payloads) {
      capture.frames.push_back(
          {.bytes = capture::build_frame(
               {2}, {2}, {.source = ip("fe80::1"), .destination = ip("ff02::1:6"), .payload = payload})});
    }
    shell.write("file", capture.pcapng());
  }

  static void append(Capture& all, const std::string& name) {
    Capture next = Capture::of(recording(name));
    for (KeptFrame& frame : next.frames) frame.interface += static_cast<std::uint32_t>(all.interfaces.size());
    std::ranges::move(next.frames, std::back_inserter(all.frames));
    std::ranges::move(next.interfaces, std::back_inserter(all.interfaces));
  }
  // The recordings in one file, each on interfaces of its own, and one of them on three links at once.
  static Capture all_recordings(bool with_malformed) {
    Capture all = on_three_links("restart.pcap");
    for (const std::string& name : recording_names()) {
      if (name != "malformed.pcapng" || with_malformed) append(all, name);
    }
    return all;
  }
  void write_recordings(bool with_malformed) const {
    shell.write("file", all_recordings(with_malformed).pcapng());
  }

  Shell shell;
};

TEST_F(Tshark, KeepsEveryBuiltInFieldAndItsValues) {
  const std::string list = R"(tshark -G fields | awk -F '\t' '$5 == "babel" { print $3, $4 }')";
  const auto built_in = run(list, "/nonexistent").lines();
  EXPECT_EQ(built_in.size(), 23U);
  EXPECT_THAT(run(list).lines(), testing::IsSupersetOf(built_in));

  // The built-in dissector gives up at a timestamped IHU that ends a packet, so none does here.
  std::vector<babel::Bytes> payloads{
      hex_packet("00 0102 0000 0206 0000 1234 0064 0302 1234 0706 0100 c0000201 060a 0000 0102030405060708"
                 "0810 0180 1800 0640 0007 0060 c00002 020106 0904 0210 2001 0a10 0210 0001 4000 "
                 "0000000000000001 2001")};
  for (const char* name : {"babeld.pcap", "bird.pcap", "frr.pcap", "mac.pcap", "source-specific.pcap"}) {
    Capture::of(recording(name)).rewrite([&](const babel::Datagram&, babel::Bytes payload) {
      payload.insert(payload.end(), 8, 0);
      payloads.push_back(std::move(payload));
    });
  }
  write_packets(payloads);
  std::string command = "tshark -n -r file -T fields -e _ws.col.Protocol -e _ws.col.Info";
  for (const std::string& field : built_in) command += " -e " + field.substr(0, field.find(' '));
  const auto theirs = run(command, "/nonexistent").lines();
  ASSERT_EQ(theirs.size(), payloads.size());
  EXPECT_THAT(run(command).lines(), testing::ElementsAreArray(theirs));
}

TEST_F(Tshark, AgreesWithReplayInOnePassAndInTwo) {
  write_recordings(true);
  const std::string names =
      "frame.number babel.rtt babel.capture_rtt babel.hold_time babel.echo_of babel.paired_with babel.rule "
      "_ws.expert.message";
  const Ran one_pass = fields(names);
  EXPECT_EQ(fields(names, "-2").out, one_pass.out);

  shell.write("fields", one_pass.out);
  for (const auto& [column, option] : {std::pair(2, "--rtt-csv"), std::pair(3, "--capture-rtt-csv")}) {
    const Ran ours = shell(fmt::format(
        R"(awk -F ';' '{{ n = split(${}, v, ","); for (i = 1; i <= n; i++) printf "%d,%.0f\n", $1, v[i] * 1e6 }}' fields)",
        column));
    EXPECT_GT(ours.lines().size(), 100U);
    EXPECT_EQ(ours.out, shell(fmt::format("replay file {} - | tail -n +2 | cut -d, -f1,5", option)).out);
  }
  EXPECT_EQ(shell("grep -o 'rfc[^,;]*' fields").out,
            shell(R"(replay file --decode | sed -En 's/^  (FAIL|WARN) ([^:]*).*/\2/p')").out);
}

TEST_F(Tshark, AReadFilterShowsWhatADisplayFilterDoes) {
  write_recordings(true);
  const std::string names = "frame.time_epoch babel.rtt babel.capture_rtt babel.hold_time babel.rule";
  const std::string filter = "'ipv6.src in {fe80::1, fe80::69:4ff:fe1a:a4a1}'";
  const Ran displayed = fields(names, "-Y " + filter);
  EXPECT_THAT(displayed.out, HasSubstr(";0.22"));
  EXPECT_EQ(fields(names, "-2 -R " + filter).out, displayed.out);
}

// sharkd visits frames in any order, as the window does.
TEST_F(Tshark, AgreesWithItselfUnderRandomAccess) {
  if (!shell.has("sharkd")) GTEST_SKIP() << "sharkd is not installed";
  shell.write("file", recording("restart.pcap"));
  auto samples = fields("frame.number babel.rtt", "-Y babel.rtt").lines();
  ASSERT_GT(samples.size(), 10U);
  std::ranges::shuffle(samples, std::mt19937(1));
  std::string requests = R"({"jsonrpc":"2.0","id":1,"method":"load","params":{"file":"file"}})"
                         "\n";
  std::string expected;
  for (const std::string& sample : samples) {
    const std::size_t split = sample.find(';');
    requests +=
        fmt::format(R"({{"jsonrpc":"2.0","id":1,"method":"frame","params":{{"frame":{},"proto":true}}}})"
                    "\n",
                    sample.substr(0, split));
    expected += "babel.rtt == " + sample.substr(split + 1) + '\n';
  }
  shell.write("requests", requests);
  EXPECT_EQ(run("sharkd - <requests | grep -o 'babel.rtt == [0-9.]*'").out, expected);
}

TEST_F(Tshark, LinksAHelloAndItsEcho) {
  shell.write("file", recording("babeld.pcap"));
  const auto rows =
      fields("babel.timestamp.transmit babel.echoed_in babel.timestamp.origin babel.echo_of", "-2").lines();
  const auto cell = [&](std::size_t frame, int column) {
    std::istringstream row(rows.at(frame - 1));
    std::string text;
    for (int i = 0; i <= column; ++i) std::getline(row, text.erase(), ';');
    return text;
  };
  int links = 0;
  for (std::size_t frame = 1; frame <= rows.size(); ++frame) {
    if (cell(frame, 3).empty()) continue;
    const std::size_t hello = std::stoul(cell(frame, 3));
    EXPECT_THAT(cell(frame, 2), HasSubstr(cell(hello, 0)));
    EXPECT_THAT(cell(hello, 1), HasSubstr(std::to_string(frame)));
    ++links;
  }
  EXPECT_GT(links, 5);
}

TEST_F(Tshark, FindsNothingMalformedInSoundTraffic) {
  write_recordings(false);
  EXPECT_EQ(fields("frame.number", "-Y '_ws.malformed || babel.malformed || babel.ignored || !babel'").out,
            "");
}

TEST_F(Tshark, HasNoneOfTheBuiltInDefects) {
  const std::string id = "060a 0000 0102030405060708";
  write_packets({
      hex_packet("0406 8000 0001 0000 0406 0000 0001 0000"),
      hex_packet(id + "080d 0480 1800 0640 0001 0060 c00002 080b 0400 1802 0640 0001 0060 07"),
      hex_packet("0811 0200 2000 0640 0001 ffff 20010db8 8001 00"
                 "0815 0200 2000 0640 0001 ffff 20010db8 8005 20 20010db9"),
      hex_packet("1106 00000009 aabb"),
      hex_packet(id + "080c 0200 2002 0640 0001 0060 0db8"),
      hex_packet("0304 0001 6400 0904 0000 6500"),
      hex_packet("", "01fe" + std::string(508, '0')),
  });
  const std::string names =
      "babel.hello.unicast babel.prefix babel.router_id babel.next_hop.ipv6 babel.source_prefix "
      "babel.pc.counter babel.pc.index babel.subtlv.type babel.message.type";
  const std::string its_id = "01:02:03:04:05:06:07:08";
  EXPECT_THAT(
      fields(names).lines(),
      ElementsAre(testing::AnyOf("1,0;;;;;;;;4,4", "True,False;;;;;;;;4,4"),  // By the version.
                  ";192.0.2.0/24,192.0.7.0/24;" + its_id + "," + its_id + ";fe80::1,fe80::1;;;;;6,8,8",
                  ";2001:db8::/32,2001:db8::/32;;;2001:db9::/32;;;128,128;8,8", ";;;;;9;aabb;;17",
                  ";;;;;;;;6,8", ";;;;;;;100,101;3,9", ";;;;;;;;1"));
}

TEST_F(Tshark, GivesExpertInfoWithOrWithoutATree) {
  shell.write("file", recording("malformed.pcapng"));
  const Ran ran = fields(
      "babel.message.seqno babel.timestamp.short babel.timestamp.long babel.timestamp.misplaced "
      "babel.subtlv.unknown_mandatory babel.malformed babel.timestamp.nonsensical",
      "-E occurrence=f -Y 'ipv6.src == fe80::2'");
  EXPECT_THAT(ran.lines(), ElementsAre("0x0000;;;;;;", "0x0001;1;;;;;", "0x0002;;1;;;;", "0x0003;;;;;;",
                                       "0x0004;1;;;;;", "0x0005;;;1;;;", "0x0006;;;;1;;", "0x0007;;;;;;",
                                       "0x0008;;;;;1;", "0x0009;;;;;;1"));
  EXPECT_THAT(run("tshark -r file -q -z expert").out,
              testing::AllOf(HasSubstr("Timestamp too short"), HasSubstr("No RTT sample")));
}

TEST_F(Tshark, DecodeAsAndThePortPreferenceReachThePlugin) {
  shell.write("file", recording("babeld.pcap"));
  const std::string expected = fields("babel.rtt babel.rule").out;
  const auto move = [](babel::Datagram& datagram, babel::Bytes&) {
    datagram.source_port = datagram.destination_port = 6697;
  };
  shell.write("file", Capture::of(recording("babeld.pcap")).rewrite(move).pcapng());
  for (const char* option : {"-d udp.port==6697,babel", "-o babel.udp.port:6697"}) {
    const Ran ran = fields("babel.rtt babel.rule", option);
    EXPECT_EQ(ran.out, expected) << option;
    EXPECT_EQ(ran.err, "") << option;
  }
}

TEST_F(Tshark, NamesTheKeysThatReplayNamesAndFollowsChallenges) {
  const std::string zeros(63, '0');
  shell.write("file", recording("field/key-rotation.pcap"));
  shell.write("keys", "old=hmac-sha256:" + zeros + "1\n");
  const std::string new_key = "new=blake2s128:" + zeros + "2";
  const std::string decoded = "replay file --decode --key-file keys --key " + new_key;
  const std::string names = "babel.mac.key babel.challenge.request_in babel.pc.order babel.mac.unverified";
  const std::string keys = "-o babel.key_file:keys -o 'babel.keys:hmac-sha256:00 " + new_key + "'";
  shell.write("fields", fields(names, keys).out);
  EXPECT_EQ(fields(names, "-2 " + keys).out, shell.read("fields"));
  const Ran signers = shell("cut -d';' -f1 fields | tr , '\\n'");
  EXPECT_THAT(signers.out, testing::AllOf(HasSubstr("old"), HasSubstr("new")));
  EXPECT_EQ(signers.out, shell(decoded + " | grep signed-by | cut -d'\"' -f2").out);
  const Ran requests = shell("cut -d';' -f2 fields | grep .");
  EXPECT_EQ(requests.out, shell(decoded + " | sed -n 's/.*answers-frame //p'").out);
  EXPECT_THAT(fields("frame.number", "-2 -Y babel.challenge.reply_in").lines(),
              testing::UnorderedElementsAreArray(requests.lines()));
  EXPECT_EQ(shell("grep -c new-index fields; cut -d';' -f4 fields | grep -c .").out, "1\n0\n");

  // With the old key alone, only what babeld sent after its restart is by no key.
  const auto unverified = fields("babel.pc.order", "-o babel.key_file:keys -Y babel.mac.unverified").lines();
  EXPECT_EQ(unverified.at(0), "new-index");
  EXPECT_EQ(fields("frame.number", "-Y 'babel.mac.verified || babel.pc.out_of_order'").out, "");
}

TEST_F(Tshark, ChecksAMacAgainstThePortsOnTheWire) {
  const std::string key = "k=hmac-sha256:01";
  const babel::Bytes hello = hex_packet("0406 0000 0001 0190");
  babel::Datagram datagram{ip("fe80::1"), ip("ff02::1:6"), 6697, 6697, 1, hello};
  const babel::Bytes payload = sign(datagram, {}, std::vector{babel::parse_key(key)});
  datagram.payload = payload;
  shell.write("file", Capture{{{"eth0", capture::LinkType::ethernet}},
                              {{.bytes = capture::build_frame({2}, {2}, datagram)}}}
                          .pcapng());
  EXPECT_EQ(fields("babel.mac.key", "-d udp.port==6697,babel -o babel.keys:" + key).out, "k\n");
  EXPECT_THAT(shell("replay file --port 6697 --decode --key " + key).out, HasSubstr("signed-by \"k\""));
}

TEST_F(Tshark, SaysWhatIsWrongWithAKeyAndGoesOn) {
  shell.write("file", recording("mac.pcap"));
  const Ran ran = fields("babel.pc.order", "-o babel.keys:hmac-sha256:5ec4e7x0");
  EXPECT_THAT(ran.err,
              testing::AllOf(HasSubstr("babel.keys: character 7"), testing::Not(HasSubstr("5ec4e7"))));
  EXPECT_THAT(ran.out, HasSubstr("in-order"));
}

TEST_F(Tshark, LoadsWithoutAWord) { EXPECT_EQ(run("tshark -G plugins | grep -c babelspec.so").err, ""); }

TEST_F(Tshark, RaisesReplaysDiagnoses) {
  for (const char* name :
       {"one-way", "wrong-key", "hello-loss", "seqno-went-back", "shared-router-id", "stock-tunnel"}) {
    shell.write("file", recording(fmt::format("field/{}.pcap", name)));
    std::vector<std::string> expected;
    for (const auto& each : Analysed(shell.read("file")).analysis.report().diagnoses)
      expected.emplace_back(to_string(each.kind));
    EXPECT_EQ(fields("babel.diagnosis", "-2 -Y babel.diagnosis").lines(), expected) << name;
  }
  shell.write("file", recording("field/one-way.pcap"));
  EXPECT_THAT(run("tshark -r file -q -z expert").out, HasSubstr("fe80::b does not hear fe80::a"));
  shell.write("file", recording("diamond.pcap"));
  EXPECT_EQ(fields("babel.diagnosis", "-Y babel.diagnosis").out, "");
}

TEST_F(Tshark, SkipsTheFramesThatReplaySkips) {
  for (const char* name : {"wifi-badfcs.pcap", "bridge-any.pcap", "concatenated.pcapng", "erspan.pcap"}) {
    shell.write("file", recording(std::string("field/") + name));
    shell.write("fields", fields("frame.number babel.rtt babel.rule").out);
    EXPECT_EQ(shell("grep '^[0-9]*;[0-9]' fields | cut -d';' -f1").out,
              shell("replay file --rtt-csv - | tail -n +2 | cut -d, -f1 | uniq").out)
        << name;
    EXPECT_EQ(shell("grep -c rfc fields").out == "0\n", Analysed(shell.read("file")).broken().empty())
        << name;
  }
}

TEST_F(Tshark, TheLuaFileGivesThePluginsValues) {
  if (run("tshark -G folders").out.find("Lua") == std::string::npos) GTEST_SKIP() << "this tshark has no Lua";
  Capture all = all_recordings(true);
  for (const char* name :
       {"third-party-negative", "seqno-went-back", "wrong-via", "one-way", "wifi-badfcs", "erspan"})
    append(all, fmt::format("field/{}.pcap", name));
  shell.write("file", all.pcapng());
  const std::string command =
      "tshark -n -r file -T fields -Y '!(radiotap.flags.badfcs == 1)' -e frame.number -e babel.rtt -e "
      "babel.timestamp.transmit "
      "-e babel.timestamp.origin -e babel.timestamp.receive";
  const std::string lua = " -X lua_script:\"$SOURCE/dissector/babel-rtt.lua\"";
  const auto plugins = run(command).lines();
  for (const char* passes : {"", " -2"}) {
    const Ran ran = run(command + lua + passes, "/nonexistent");
    EXPECT_EQ(ran.err, "");
    EXPECT_THAT(ran.lines(), testing::ElementsAreArray(plugins));
  }
  EXPECT_EQ(run(command + lua).lines(), plugins);  // It stands back for the plugin.
}

TEST_F(Tshark, SurvivesDamagedAndCutPackets) {
  std::vector<babel::Bytes> payloads;
  std::mt19937 random(1);
  for (int round = 0; round < 40; ++round) {
    for (const char* name : {"mac.pcap", "source-specific.pcap"}) {
      Capture::of(recording(name)).rewrite([&](const babel::Datagram&, babel::Bytes payload) {
        for (int i = 0; i < 2; ++i)
          payload[1 + random() % (payload.size() - 1)] = static_cast<std::uint8_t>(random() >> random() % 32);
        payloads.push_back(std::move(payload));
      });
    }
  }
  write_packets(payloads);
  ASSERT_EQ(shell("editcap -s 100 file cut && cat cut >>file").status, 0);
  const Ran ran = run("tshark -n -r file -V -O babel -o babel.keys:hmac-sha256:01");
  EXPECT_EQ(ran.out.find("Dissector bug"), std::string::npos);
  EXPECT_EQ(ran.out.find("Exception occurred"), std::string::npos);
  EXPECT_NE(ran.out.find("Packet size limited during capture"), std::string::npos);
}

}  // namespace
}  // namespace babelspec::replay::test
