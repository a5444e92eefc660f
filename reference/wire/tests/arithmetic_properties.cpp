// The modular types against integers that never wrap.

#include "reference/wire/tests/picks.hpp"

namespace babel::test {
namespace {

using namespace std::chrono_literals;

std::int64_t modulo(std::int64_t value, std::int64_t period) { return (value % period + period) % period; }

// Half of the time near 0 or near either end.
std::int64_t pick_distance(std::int64_t limit) {
  if (pick_flag()) return pick(-limit, limit);
  return pick_from<std::int64_t>({0, limit - 2, 2 - limit}) + pick(-2, 2);
}

RC_GTEST_PROP(SeqnoProperty, AgreesWithIntegersWithinHalfAPeriod, ()) {
  const std::int64_t a = pick_any<std::uint16_t>();
  const auto distance = static_cast<int>(pick_distance(32767));
  const Seqno first{static_cast<std::uint16_t>(a)};
  const Seqno second{static_cast<std::uint16_t>(modulo(a + distance, 65536))};
  RC_ASSERT(first + distance == second);
  RC_ASSERT(second - distance == first);
  RC_ASSERT(second - first == distance);
  RC_ASSERT((first < second) == (distance > 0));
  RC_ASSERT((first > second) == (distance < 0));
}

RC_GTEST_PROP(SeqnoProperty, HalfAPeriodApartNeitherIsSmaller, ()) {
  const Seqno seqno{pick_any<std::uint16_t>()};
  RC_ASSERT_FALSE(seqno < seqno + 32768);
  RC_ASSERT_FALSE(seqno > seqno + 32768);
}

RC_GTEST_PROP(TimestampProperty, AgreesWithIntegersWithinHalfAPeriod, ()) {
  constexpr std::int64_t period = std::int64_t{1} << 32;
  const std::int64_t microseconds = pick(-1000, 1000) * period + pick_any<std::uint32_t>();
  const Instant instant{Duration(microseconds)};
  const Duration distance(pick_distance(period / 2 - 1));
  RC_ASSERT(Timestamp::of(instant).value == modulo(microseconds, period));
  RC_ASSERT(Timestamp::of(instant) + distance == Timestamp::of(instant + distance));
  RC_ASSERT(Timestamp::of(instant) - distance == Timestamp::of(instant - distance));
  RC_ASSERT((Timestamp::of(instant + distance) - Timestamp::of(instant)).count() == distance.count());
}

RC_GTEST_PROP(MetricProperty, SumsStopAtInfinity, ()) {
  const Metric a{pick_any<std::uint16_t>()};
  const Metric b{pick_any<std::uint16_t>()};
  RC_ASSERT((a + b).value == std::min(a.value + b.value, 65535));
}

RC_GTEST_PROP(IntervalProperty, IsTheLeastUpperBound, ()) {
  const Duration duration = pick(0s, 655s);
  RC_ASSERT(Interval::of(duration).duration() >= duration);
  RC_ASSERT(Interval::of(duration).duration() < duration + 10ms);
}

}  // namespace
}  // namespace babel::test
