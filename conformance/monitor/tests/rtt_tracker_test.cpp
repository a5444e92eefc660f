#include "conformance/monitor/rtt_tracker.hpp"

#include <gmock/gmock.h>

#include <random>

#include "reference/wire/encoder.hpp"
#include "reference/wire/tests/hex.hpp"

namespace babelspec::monitor {
namespace {

using namespace std::chrono_literals;
using babel::Duration;
using babel::Instant;

struct Captured {
  Instant time;
  std::size_t sender = 0;
  babel::Bytes payload;
};

const std::array<babel::Address, 2> two_ends{babel::test::ip("fe80::1"), babel::test::ip("fe80::2")};

// Two routers 30 ms one way and 50 ms the other apart, captured at the first. Every third Hello has an IHU.
struct Exchange {
  std::array<Duration, 2> offsets{-100s, 2000s};  // The first clock wraps.
  std::size_t stepping = 0;
  int step_round = -1;
  Duration step{};
  bool wildcard = false;

  std::vector<Captured> play(int rounds = 60) const {
    std::vector<Captured> capture;
    std::array<std::optional<babel::Echo>, 2> heard;
    auto offset = offsets;
    for (int round = 0; round < rounds; ++round) {
      for (const std::size_t sender : {0, 1}) {
        if (round == step_round && sender == 1) offset[stepping] += step;
        const Instant sent(round * 4s + sender * 1300ms);
        const Duration delay = sender == 0 ? 30ms : 50ms;
        const auto stamp = babel::Timestamp::of(sent + offset[sender]);
        babel::Encoder encoder(two_ends[sender], 512);
        encoder.add(babel::Hello{false, babel::Seqno{} + round, {400}, stamp});
        babel::Ihu ihu{.rxcost = {96}, .interval = {1200}, .echo = heard[sender]};
        if (!wildcard) ihu.address = two_ends[1 - sender];
        if ((round + sender) % 3 == 1) encoder.add(ihu);
        heard[1 - sender] = {stamp, babel::Timestamp::of(sent + delay + offset[1 - sender])};
        capture.push_back(
            {sender == 0 ? sent : sent + delay, sender, {encoder.packet().begin(), encoder.packet().end()}});
      }
    }
    return capture;
  }
};

struct Samples {
  std::vector<Duration> rtts;
  std::array<std::vector<Duration>, 2> from_capture_point;
  std::vector<Nonsense> nonsense;
};

Samples samples_of(const std::vector<Captured>& capture, RttTracker tracker = RttTracker()) {
  Samples samples;
  Packet packet;
  std::uint64_t frame = 0;
  for (const Captured& each : capture) {
    packet.read({++frame,
                 each.time,
                 0,
                 {.source = two_ends[each.sender],
                  .destination = babel::multicast_group(babel::Family::ipv6),
                  .payload = each.payload}});
    for (const Reading& reading : tracker.observe(packet)) {
      if (reading.rtt) samples.rtts.push_back(*reading.rtt);
      if (reading.capture_rtt) samples.from_capture_point[each.sender].push_back(*reading.capture_rtt);
      if (reading.nonsense != Nonsense::none) samples.nonsense.push_back(reading.nonsense);
    }
  }
  return samples;
}

auto all_of(Duration value, std::size_t at_least) {
  return testing::AllOf(testing::Each(value), testing::SizeIs(testing::Ge(at_least)));
}

TEST(RttTracker, CancelsTheOffsetAcrossAWrap) {
  for (const bool wildcard : {false, true}) {
    const Samples samples = samples_of(Exchange{.wildcard = wildcard}.play());
    EXPECT_THAT(samples.rtts, all_of(80ms, 39));
    EXPECT_THAT(samples.from_capture_point[0], all_of(0ms, 20));
    EXPECT_THAT(samples.from_capture_point[1], all_of(80ms, 20));
    EXPECT_THAT(samples.nonsense, testing::IsEmpty());
  }
}

TEST(RttTracker, CountsADuplicateOnce) {
  std::vector<Captured> twice;
  const auto capture = Exchange{}.play();
  for (std::size_t i = 0; i < capture.size(); ++i) {
    twice.insert(twice.end(), 2, capture[i]);
    if (i >= 7) twice.push_back({capture[i].time, capture[i - 7].sender, capture[i - 7].payload});
  }
  EXPECT_EQ(samples_of(twice).rtts, samples_of(capture).rtts);
}

TEST(RttTracker, OneDirectionGivesNoRtt) {
  auto capture = Exchange{}.play();
  std::erase_if(capture, [](const Captured& each) { return each.sender == 0; });
  EXPECT_THAT(samples_of(capture).rtts, testing::IsEmpty());
}

TEST(RttTracker, NoSampleSpansAStep) {
  for (const Duration step : std::vector<Duration>{130ms, -130ms, 3s, -3s, 100s, -100s, 1000s, -2100s}) {
    for (int variant = 0; variant < 6; ++variant) {
      const Samples samples =
          samples_of(Exchange{.stepping = variant % 2U, .step_round = 30 + variant / 2, .step = step}.play());
      EXPECT_THAT(samples.rtts, all_of(80ms, 35)) << step.count() << " " << variant;
      EXPECT_THAT(samples.from_capture_point[1], all_of(80ms, 18)) << step.count() << " " << variant;
    }
  }
}

TEST(RttTracker, LossAndRestartsNeverGiveAWrongSample) {
  std::size_t total = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    auto capture = Exchange{.stepping = random() % 2, .step_round = 30, .step = Duration(random())}.play();
    capture.erase(capture.begin(), capture.begin() + static_cast<int>(random() % 70));
    std::erase_if(capture, [&](const Captured&) { return random() % 10 < 3; });
    const auto rtts = samples_of(capture).rtts;
    EXPECT_THAT(rtts, testing::Each(80ms)) << "seed " << seed;
    total += rtts.size();
  }
  EXPECT_GT(total, 300U * 10);
}

TEST(RttTracker, AnOldEchoIsNotPaired) {
  auto capture = Exchange{}.play(120);
  std::erase_if(capture, [](const Captured& each) { return each.sender == 0 && each.time > Instant(10s); });
  EXPECT_THAT(samples_of(capture).rtts, testing::SizeIs(testing::Le(16)));
}

TEST(RttTracker, NamesNonsense) {
  const auto after = [](std::size_t stepping, int round, Duration step) {
    return samples_of(Exchange{.stepping = stepping, .step_round = round, .step = step}.play()).nonsense;
  };
  EXPECT_THAT(after(1, 30, -60s), testing::ElementsAre(Nonsense::received_after_sent));
  EXPECT_THAT(after(1, 30, 600s), testing::ElementsAre(Nonsense::held_too_long));
}

TEST(RttTracker, KeepsToItsLimits) {
  EXPECT_THAT(samples_of(Exchange{}.play(), RttTracker(1, 10)).rtts, testing::IsEmpty());
  EXPECT_THAT(samples_of(Exchange{}.play(), RttTracker(10, 1)).rtts, testing::IsEmpty());
}

}  // namespace
}  // namespace babelspec::monitor
