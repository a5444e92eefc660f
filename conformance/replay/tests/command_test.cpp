#include "conformance/replay/tests/captures.hpp"

namespace babelspec::replay::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Command : public testing::Test {
 protected:
  Shell shell;
};

TEST_F(Command, SummarisesACleanCapture) {
  const Ran ran = shell("replay $PCAPS/babeld.pcap");
  EXPECT_EQ(ran.status, 0);
  EXPECT_EQ(ran.err, "");
  EXPECT_THAT(ran.out, AllOf(ContainsRegex("40\\.[0-9]{3} .* 96 \\+ 4[0-9] = 1[34][0-9]"),
                             HasSubstr("2001:db8:2::/48"), HasSubstr("Findings\n  None")));
  EXPECT_EQ(shell("gzip -c $PCAPS/babeld.pcap | replay -").out, ran.out);
  EXPECT_THAT(shell("replay $PCAPS/babeld.pcap --rtt-min 1 --rtt-max 2.5 --max-rtt-penalty 7").out,
              HasSubstr("96 + 7 = 103"));
}

TEST_F(Command, ShowsAFindingWithItsFrameAndRequirement) {
  const Ran ran = shell("replay $PCAPS/frr.pcap");
  EXPECT_EQ(ran.status, 1);
  EXPECT_THAT(ran.out,
              AllOf(HasSubstr("FAIL rfc9616/3.2/timestamped-ihu-travels-with-hello"),
                    ContainsRegex("saw +frame [0-9]+ at .*IHU"), HasSubstr("9616-3.2-ihu-with-hello")));
}

TEST_F(Command, DecodesEveryTlvAndSaysWhyOneIsIgnored) {
  const Ran ran = shell("replay $PCAPS/malformed.pcapng --decode");
  EXPECT_THAT(
      ran.lines(),
      testing::IsSupersetOf(
          {"  Update 2001:db8:2::/48 metric 0 seqno 1 interval 16.00s router-id 02:00:00:00:00:00:00:02 "
           "next-hop fe80::2 [ignored: it has an unknown mandatory sub-TLV]",
           "    sub-TLV type 200 length 1 body 00 [unknown and mandatory]",
           "    sub-TLV Timestamp length 2 body 0001 [ignored: it is too short]",
           "    sub-TLV type 100 length 5 body 00 [runs past its TLV]"}));
}

// The sample is what schema 1 and the CSV looked like when they were published.
TEST_F(Command, KeepsItsStoredFormats) {
  if (!shell.has("jq")) GTEST_SKIP() << "jq is not installed";
  const std::pair<std::string, std::string> samples[] = {
      {"schema-1.json", "$PCAPS/frr.pcap"},
      {"schema-1-as.json",
       "$PCAPS/diamond.pcap --as fe80::d462:4cff:fedf:b109 --as fe80::2446:3eff:fe3f:fc29"}};
  for (const auto& [sample, arguments] : samples) {
    const Ran ran = shell(fmt::format(
        R"(replay {} --json >now.json; cd "$SOURCE" && support/tests/keeps-fields.sh conformance/replay/tests/{} "$OLDPWD/now.json")",
        arguments, sample));
    EXPECT_EQ(ran.status, 0) << sample << ": " << ran.err;
  }
  EXPECT_EQ(shell("replay $PCAPS/frr.pcap --rtt-csv - | head -n 1").out,
            "frame,time,from,to,rtt_us,hold_us,link\n");
}

TEST_F(Command, WritesOneCsvRowForEachSample) {
  const Analysed analysed(recording("babeld.pcap"));
  std::string expected = "rtt_us\n";
  for (const auto& [link, rtt] : analysed.rtts) expected += fmt::format("{}\n", rtt.count());
  EXPECT_EQ(shell("replay $PCAPS/babeld.pcap --rtt-csv - | cut -d, -f5").out, expected);
  EXPECT_THAT(shell("replay $PCAPS/babeld.pcap --capture-rtt-csv -").out,
              ContainsRegex("capture_rtt_us.*,40[0-9]{3},"));
}

TEST_F(Command, AnInterfaceNameStaysText) {
  Capture capture = Capture::of(recording("babeld.pcap"));
  capture.interfaces[0].name = "=1+\"<script>\x1b[2J\n\xff";
  shell.write("hostile", capture.pcapng());
  const Ran ran = shell(
      "replay hostile --html page.html --rtt-csv rtt.csv && replay hostile --decode && replay hostile "
      "--json");
  EXPECT_EQ(ran.status, 0);
  EXPECT_EQ(ran.out, printable(ran.out));
  EXPECT_THAT(shell.read("page.html"),
              AllOf(HasSubstr("&lt;script&gt;"), Not(HasSubstr("<script")), HasSubstr("<svg")));
  EXPECT_THAT(shell.read("rtt.csv"), HasSubstr(R"(,"'=1+""<script>\x1b[2J \xff")"));
}

TEST_F(Command, PointsOutAnotherPortAndReadsIt) {
  const auto move = [](babel::Datagram& datagram, babel::Bytes&) {
    datagram.source_port = datagram.destination_port = 6697;
  };
  shell.write("old", Capture::of(recording("babeld.pcap")).rewrite(move).pcapng());
  const Ran missed = shell("replay old");
  EXPECT_EQ(missed.status, 2);
  EXPECT_THAT(missed.err, AllOf(HasSubstr("no Babel packet on UDP port 6696"), HasSubstr("--port 6697")));
  EXPECT_EQ(shell("replay old --port 6697").out, shell("replay $PCAPS/babeld.pcap").out);
}

TEST_F(Command, ACutFileStillGivesItsResults) {
  const Ran ran = shell("head -c -10 $PCAPS/babeld.pcap | replay - --rtt-csv rtt.csv");
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("cut off in the middle of a packet"));
  EXPECT_THAT(ran.out, HasSubstr("96 + "));
  EXPECT_GT(shell.read("rtt.csv").size(), 500U);
}

TEST_F(Command, AShortSnapLengthIsNamedAndAccusesNobody) {
  if (!shell.has("editcap")) GTEST_SKIP() << "editcap is not installed";
  for (const char* length : {"40", "64", "96"}) {
    const Ran ran = shell(fmt::format("editcap -s {} $PCAPS/babeld.pcap short && replay short", length));
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(fmt::format("snap length of {}", length)));
    EXPECT_THAT(ran.out, Not(ContainsRegex("FAIL|WARN")));
  }
}

TEST_F(Command, CtrlCOnAPipeEndsWithTheResultsSoFar) {
  // Its answer to the first packets shows that replay is running, and the pipe stays open.
  const Ran ran =
      shell(fmt::format("mkfifo in out; {} replay in --decode --html page.html >out & exec 4<out 3>in;"
                        "cat $PCAPS/babeld.pcap >&3; head -c 1 <&4; kill -INT $!; cat <&4; wait $!",
                        shell_word(BINARY_DIR "/babelspec")));
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, HasSubstr("interrupted"));
  EXPECT_THAT(shell.read("page.html"), HasSubstr("Speakers"));
}

TEST_F(Command, ASlowReadShowsProgressOnATerminal) {
  shell.write(
      "slowly",
      "f=$PCAPS/babeld.pcap; { head -c 3000 $f; sleep 2; tail -c +3001 $f; } | babelspec replay - >summary");
  EXPECT_THAT(shell("TERM=xterm script -qec 'sh slowly' /dev/null").out,
              testing::ContainsRegex("read 0 MB, [0-9]+ Babel packets"));
}

TEST_F(Command, RefusesWhatItCannotDoAndLeavesNothingBehind) {
  shell.write("mine", recording("babeld.pcap"));
  for (const auto& [arguments, words] : std::vector<std::pair<std::string, std::string>>{
           {"absent", "cannot read absent: No such file"},
           {".", "Is a directory"},
           {"-", "standard input: it is empty"},
           {"mine --html ./mine", "named twice"},
           {"mine --json --rtt-csv -", "only one result"},
           {"mine --rtt-csv a.csv --html mine/page.html", "cannot write mine/page.html"},
           {"mine --rtt-csv /dev/full", "No space left"},
           {"mine --port 70000", "--port"},
           {"mine --rtt-min 200", "--rtt-min must be less"},
           {"mine --rtt-min nan", "a number of milliseconds"},
           {"mine --as nobody", "not an IP address"},
           {"mine --as fe80::dead", "no such speaker"},
           {"mine --to nothing", "nothing"}}) {
    const Ran ran = shell("replay " + arguments);
    EXPECT_EQ(ran.status, 2) << arguments;
    EXPECT_THAT(ran.err, HasSubstr(words));
  }
  EXPECT_EQ(shell("ls").out, "mine\n");
  EXPECT_TRUE(shell.read("mine") == recording("babeld.pcap"));
}

}  // namespace
}  // namespace babelspec::replay::test
