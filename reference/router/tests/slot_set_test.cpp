#include "reference/router/slot_set.hpp"

#include <gmock/gmock.h>

namespace babel {
namespace {

using testing::ElementsAre;

TEST(SlotSet, HoldsEachSlotOnce) {
  SlotSet set;
  for (const std::size_t slot : {1000, 63, 0, 64, 63}) set.insert(slot);
  EXPECT_THAT(set.next<8>(), ElementsAre(0, 63, 64, 1000));
  EXPECT_THAT(set.next<2>(), ElementsAre(0, 63));
  for (const std::size_t slot : {0, 0, 1, 5000, 63, 64}) set.erase(slot);
  EXPECT_THAT(set.next<8>(), ElementsAre(1000));
  set.served(1000);
  EXPECT_TRUE(set.empty());
}

TEST(SlotSet, ASlotThatComesBackWaitsForTheOthers) {
  SlotSet set;
  for (const std::size_t slot : {3, 5, 127}) set.insert(slot);
  set.served(3);
  set.insert(3);
  EXPECT_THAT(set.next<8>(), ElementsAre(5, 127, 3));
  set.served(127);
  EXPECT_THAT(set.next<8>(), ElementsAre(3, 5));
}

}  // namespace
}  // namespace babel
