#include "support/columns.hpp"

#include <gtest/gtest.h>

namespace babelspec {
namespace {

TEST(Columns, AreAsWideAsTheirWidestCell) {
  EXPECT_EQ(in_columns({{"NAME", "RTT", "NOTE"}, {"a", "120 µs", ""}, {"longer"}},
                       {Align::left, Align::right}, " "),
            " NAME       RTT  NOTE\n"
            " a       120 µs\n"
            " longer\n");
}

TEST(Columns, KeepEachRowOnOneLine) {
  EXPECT_EQ(in_columns({{"a\n\x1b", "b"}, {"", "c"}}), "a\\x0a\\x1b  b\n           c\n");
}

TEST(Columns, OfNoRowsAreEmpty) { EXPECT_EQ(in_columns({}), ""); }

}  // namespace
}  // namespace babelspec
