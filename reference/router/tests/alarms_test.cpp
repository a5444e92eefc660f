#include "reference/router/alarms.hpp"

#include <gtest/gtest.h>

#include "reference/router/environment.hpp"

namespace babel {
namespace {

TEST(Alarms, FindTheEarliestAsSlotsAreAddedAndTimesChange) {
  constexpr std::uint64_t seed = 1;
  SCOPED_TRACE(testing::Message() << "seed " << seed);
  SeededRandom random(seed);
  Alarms alarms;
  EXPECT_EQ(alarms.earliest(), never);
  std::vector<Instant> times;
  while (times.size() < 600) {  // Into a fourth level.
    alarms.add_slot();
    times.push_back(never);
    for (const std::size_t slot : {times.size() - 1, random.next() % times.size(), alarms.earliest_slot()}) {
      times[slot] = random.next() % 4 == 0 ? never : Instant(Duration(random.next() % 1000));
      alarms.set(slot, times[slot]);
      const auto earliest = std::ranges::min_element(times);
      ASSERT_EQ(alarms.earliest(), *earliest);
      ASSERT_EQ(alarms.earliest_slot(), earliest - times.begin());
    }
  }
}

}  // namespace
}  // namespace babel
