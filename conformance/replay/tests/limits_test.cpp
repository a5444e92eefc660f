// The limits as they are shipped, each under a cap on memory and CPU time.

#include <gmock/gmock.h>

#include "conformance/replay/reenactment/playback.hpp"
#include "conformance/replay/tests/flood.hpp"
#include "support/tests/resource_cap.hpp"

namespace babelspec::replay::test {
namespace {

class ReplayLimit : public testing::Test {
 protected:
  const Analysis& analyse(std::uint32_t frames, Flood::MakeFrame make, std::size_t mebibytes,
                          const std::string& note) {
    const ResourceCap cap(mebibytes << 20, std::chrono::seconds(60));
    const Analysis& analysis = flood_.emplace(frames, make).analysis;
    EXPECT_THAT(analysis.notes(), testing::Contains(testing::FieldsAre(testing::HasSubstr(note), true)));
    return analysis;
  }

 private:
  std::optional<AnalysedFlood> flood_;
};

TEST_F(ReplayLimit, Speakers) {
  const Analysis& analysis =
      analyse(200'000, Flood::new_speaker, 96, "183616 packets left out, past the limit of 16384 speakers");
  EXPECT_EQ(analysis.speakers().size(), Limits{}.speakers);
  EXPECT_EQ(analysis.speakers().begin()->second.first_frame, 1);
}

TEST_F(ReplayLimit, Findings) {
  const Analysis& analysis =
      analyse(16'000, Flood::new_offender, 96, "6000 findings left out, past the limit of 10000 findings");
  EXPECT_EQ(analysis.findings().size(), Limits{}.findings);
  EXPECT_EQ(analysis.findings().front().frames.front(), 1);
}

TEST_F(ReplayLimit, Links) {
  const Analysis& analysis = analyse(100'000, Flood::new_link, 32, "95904 Babel packets");
  EXPECT_EQ(analysis.traffic().links().size(), Sieve::max_links);
}

TEST_F(ReplayLimit, Pairs) {
  EXPECT_LE(analyse(300'000, Flood::new_pair, 96, "past the limit of 65536 pairs").pairs().size(),
            Limits{}.pairs);
}

TEST_F(ReplayLimit, Routes) {
  const Analysis& analysis =
      analyse(12'000, Flood::new_routes, 256, "200000 Updates left out, past the limit of 1000000 routes");
  const babel::Prefix first{{{0x20}}, 64};
  EXPECT_NE(analysis.routes().find({first, std::nullopt, analysis.speakers().begin()->first}), nullptr);
}

TEST_F(ReplayLimit, Reassembly) {
  analyse(20'000, Flood::first_fragment, 16, "20000 Babel packets skipped for lack of a fragment");
}

void play_flood(std::uint32_t frames, Flood::MakeFrame make) {
  const ResourceCap cap(Tape::max_bytes, std::chrono::seconds(60));
  Flood flood(frames, make);
  capture::Reader reader(flood);
  Analysis analysis(reader, {});
  Tape tape({});
  while (const monitor::Packet* packet = analysis.step()) tape.observe(analysis, *packet);
  play(tape, analysis, testbed::reference_target(), testbed::ClockKind::virtual_time);
}

TEST(PlaybackLimit, Memory) {
  EXPECT_THAT([] { play_flood(100'000, Flood::jumbo); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("holds 512 MiB")));
}

TEST(PlaybackLimit, Links) {
  EXPECT_THAT([] { play_flood(65, Flood::new_link); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("64 links at most")));
}

}  // namespace
}  // namespace babelspec::replay::test
