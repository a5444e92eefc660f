#include "reference/router/prefix_index.hpp"

#include <gtest/gtest.h>

#include "reference/router/environment.hpp"

namespace babel {
namespace {

TEST(PrefixIndex, FindsWhatItHoldsThroughCollisionsErasureAndGrowth) {
  constexpr std::uint64_t seed = 1;
  SCOPED_TRACE(testing::Message() << "seed " << seed);
  SeededRandom random(seed);
  // Few hashes, on both sides of the table's end.
  const auto hash_of = [](std::uint32_t slot) { return slot * 7 % 61 - 30; };
  PrefixIndex index;
  std::vector<bool> held;
  for (int step = 0; step < 2000; ++step) {
    if (step % 10 == 0) held.push_back(false);
    const auto changed = static_cast<std::uint32_t>(random.next() % held.size());
    held[changed] ? index.erase(hash_of(changed), changed) : index.insert(hash_of(changed), changed);
    held[changed].flip();

    ASSERT_EQ(index.size(), std::count(held.begin(), held.end(), true));
    for (std::uint32_t slot = 0; slot < held.size(); ++slot) {
      ASSERT_EQ(index.find(hash_of(slot), [&](std::uint32_t found) { return found == slot; }),
                held[slot] ? slot : PrefixIndex::none);
    }
  }
}

}  // namespace
}  // namespace babel
