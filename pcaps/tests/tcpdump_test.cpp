// Everything here shares one decoder, so it is checked against an independent one.

#include "conformance/replay/tests/captures.hpp"

namespace babelspec::replay::test {
namespace {

std::string interval_text(babel::Interval interval) {
  if (interval == babel::infinite_interval) return "infinity";
  return fmt::format("{}.{:02}s", interval.centiseconds / 100, interval.centiseconds % 100);
}

std::string stamp_text(babel::Timestamp stamp) {
  return fmt::format("{}.{:06}s", stamp.value / 1'000'000, stamp.value % 1'000'000);
}

// The start of tcpdump's line for a TLV, and the timestamps that come later in it.
struct InTcpdumpsWords {
  using Line = std::pair<std::string, std::string>;

  Line operator()(const babel::Hello& hello) const {
    return {fmt::format("Hello {}seqno {} {}", hello.unicast ? "(Unicast) " : "", hello.seqno,
                        hello.scheduled() ? "interval " + interval_text(hello.interval) : "unscheduled"),
            hello.timestamp ? stamp_text(*hello.timestamp) : ""};
  }
  Line operator()(const babel::Ihu& ihu) const {
    return {fmt::format("IHU {} rxcost {} interval {}", ihu.address ? to_string(*ihu.address) : "any",
                        ihu.rxcost.value, interval_text(ihu.interval)),
            ihu.echo ? stamp_text(ihu.echo->origin) + "|" + stamp_text(ihu.echo->receive) : ""};
  }
  Line operator()(const babel::RouterIdTlv& id) const { return {"Router Id " + to_string(id.router_id), ""}; }
  Line operator()(const babel::NextHop& hop) const { return {"Next Hop " + to_string(*hop.address), ""}; }
  Line operator()(const babel::Update& update) const {
    if (update.ae == babel::Ae::v4_via_v6) return {"Update", ""};
    return {fmt::format("Update{}{} {} metric {} seqno {} interval {}",
                        (update.flags & babel::Update::prefix_flag) != 0 ? "/prefix" : "",
                        (update.flags & babel::Update::router_id_flag) != 0 ? "/id" : "",
                        update.prefix ? to_string(*update.prefix) : "any", update.metric.value, update.seqno,
                        interval_text(update.interval)),
            ""};
  }
  Line operator()(const babel::RouteRequest& request) const {
    return {"Route Request for " + (request.prefix ? to_string(*request.prefix) : "any"), ""};
  }
  Line operator()(const babel::SeqnoRequest& request) const {
    return {fmt::format("Seqno Request ({} hops) for {} seqno {} id {}", request.hop_count, *request.prefix,
                        request.seqno, request.router_id),
            ""};
  }
  Line operator()(const babel::Mac& mac) const { return {fmt::format("MAC len {}", mac.mac.size()), ""}; }
  Line operator()(const babel::PacketCounter& pc) const {
    return {fmt::format("PC value {} index len {}", pc.counter, pc.index.size()), ""};
  }
  Line operator()(const babel::ChallengeRequest& request) const {
    return {fmt::format("Challenge Request len {}", request.nonce.size()), ""};
  }
  Line operator()(const babel::ChallengeReply& reply) const {
    return {fmt::format("Challenge Reply len {}", reply.nonce.size()), ""};
  }
  Line operator()(const auto& /*other*/) const { return {"a TLV that this test has no words for", ""}; }
};

TEST(Recordings, DecodeAsTcpdumpDecodesThem) {
  const Shell shell;
  if (!shell.has("tcpdump")) GTEST_SKIP() << "tcpdump is not installed";
  for (const std::string& name : recording_names()) {
    SCOPED_TRACE(name);
    // Through a pipe, since tcpdump may be confined to other folders.
    const auto theirs =
        shell("cat $PCAPS/" + name + R"( | tcpdump -nvr - | sed '/^\t----/d; s/^[^\t].*/packet/; s/^\t//')")
            .lines();
    const std::string file = recording(name);
    capture::MemoryInput input(view_of(file));
    capture::Reader reader(input);
    Sieve sieve(reader, babel::babel_port);
    std::size_t line = 0;
    while (const monitor::Packet* packet = sieve.next()) {
      ASSERT_EQ(theirs.at(line++), "packet");
      for (const babel::Tlv& tlv : packet->tlvs) {
        const auto [start, stamps] = std::visit(InTcpdumpsWords{}, tlv.body);
        ASSERT_LT(line, theirs.size());
        EXPECT_THAT(theirs[line++] + ' ',
                    testing::AllOf(testing::StartsWith(start + ' '), testing::HasSubstr(stamps)));
        // tcpdump 4.99 gives up on a packet at an Update with AE 4.
        if (start == "Update" && theirs[line - 1] == "Update (invalid)") break;
      }
    }
    EXPECT_EQ(line, theirs.size());
    EXPECT_GT(line, 40U);
  }
}

}  // namespace
}  // namespace babelspec::replay::test
