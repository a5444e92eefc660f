#include "reference/router/rtt.hpp"

#include <gtest/gtest.h>

namespace babel::test {
namespace {

using namespace std::chrono_literals;

// The sample from a Hello sent at `origin`, echoed after `held` and back after `elapsed`.
std::optional<Duration> sample_after(Duration elapsed, Duration held, Timestamp origin = {7},
                                     Timestamp receive = {9}) {
  return rtt_sample({origin, receive}, receive + held, origin + elapsed, 3min);
}

TEST(RttSample, IsElapsedLessHeldAcrossBothWraps) {
  EXPECT_EQ(sample_after(2065ms, 2s), 65ms);
  EXPECT_EQ(sample_after(2065ms, 2s, {0xffffff00}, {0xfffffff0}), 65ms);
}

TEST(RttSample, RefusesOldAndNonsensicalTimestamps) {
  EXPECT_EQ(sample_after(3min, 3min - 1ms), 1ms);
  EXPECT_EQ(sample_after(3min + 1us, 3min - 1ms), std::nullopt);
  EXPECT_EQ(sample_after(-1us, 0us), std::nullopt);
  EXPECT_EQ(sample_after(1s, -1us), std::nullopt);
  EXPECT_EQ(sample_after(1s, 2s), std::nullopt);
}

TEST(RttSample, ClampsDriftBelowZero) { EXPECT_EQ(sample_after(4s, 4s + 400us), 0us); }

TEST(RttPenalty, IsFlatThenLinearThenFlat) {
  EXPECT_EQ(rtt_penalty(10ms, {}), Metric{0});
  EXPECT_EQ(rtt_penalty(65ms, {}), Metric{75});
  EXPECT_EQ(rtt_penalty(120ms, {}), Metric{150});
  EXPECT_EQ(rtt_penalty(3min, {}), Metric{150});
}

TEST(RttState, TakesTheFirstSampleAsItIsThenSmooths) {
  RttState state;
  state.receive({1000}, Echo{{0}, {1000}}, {50'000}, {});
  EXPECT_EQ(state.smoothed(), 50ms);
  state.receive({2000}, Echo{{0}, {2000}}, {150'000}, {});
  EXPECT_EQ(state.smoothed(), 66'400us);
}

TEST(RttState, ADuplicateIsRecordedButYieldsNoSample) {
  RttState state;
  state.receive({1000}, Echo{{0}, {1000}}, {50'000}, {});
  state.receive({1000}, Echo{{0}, {1000}}, {900'000}, {});
  EXPECT_EQ(state.samples(), 1);
  EXPECT_EQ(state.recorded(), (Echo{{1000}, {900'000}}));
}

}  // namespace
}  // namespace babel::test
