#include "conformance/explore/model/spans.hpp"

#include <gtest/gtest.h>

#include <bitset>

#include "conformance/explore/search/dice.hpp"

namespace babelspec::explore {
namespace {

using Bits = std::bitset<64>;

Instant tick(int number) { return Instant(Duration(number)); }

Bits bits_of(const Spans& spans) {
  Bits bits;
  for (int i = 0; i < 64; ++i) bits[i] = spans.at(tick(i));
  return bits;
}

Bits bits_of(int from, int to) { return ~Bits() >> (64 - (to - from)) << from; }

TEST(Spans, AgreeWithSetsOfInstants) {
  constexpr std::uint64_t seed = 1;
  SCOPED_TRACE("seed " + std::to_string(seed));
  Dice dice(seed);
  for (int round = 0; round < 2000; ++round) {
    Spans spans[2];
    Bits bits[2];
    for (int count = dice.below(10); count > 0; --count) {
      const int from = 4 + dice.below(45);
      const int to = from + dice.below(9);
      spans[count % 2].add({tick(from), tick(to)});
      bits[count % 2] |= bits_of(from, to);
    }
    const auto& [a, b] = spans;
    ASSERT_EQ(bits_of(a | b), bits[0] | bits[1]);
    ASSERT_EQ(bits_of(a & b), bits[0] & bits[1]);
    ASSERT_EQ(bits_of(a - b), bits[0] & ~bits[1]);
    ASSERT_EQ(bits_of(a.widened(1us, 0us)), bits[0] | bits[0] >> 1);

    const int from = dice.below(50);
    const int to = from + 1 + dice.below(10);
    ASSERT_EQ((a | b).covers({tick(from), tick(to)}), (bits_of(from, to) & ~(bits[0] | bits[1])).none());
    ASSERT_EQ(a.meets({tick(from), tick(to)}), (bits_of(from, to) & bits[0]).any());
  }
}

}  // namespace
}  // namespace babelspec::explore
