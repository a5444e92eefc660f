#include "support/text.hpp"

#include <gtest/gtest.h>

namespace babelspec {
namespace {

TEST(Printable, KeepsOrdinaryText) { EXPECT_EQ(printable("12 µs\n\t→ 🙂"), "12 µs\n\t→ 🙂"); }

TEST(Printable, EscapesWhatWouldSteerATerminal) {
  EXPECT_EQ(printable("\x1b[2J\r"), "\\x1b[2J\\x0d");
  EXPECT_EQ(printable("\xc2\x9b"), "\\xc2\\x9b");
}

TEST(Printable, EscapesInvalidUtf8) {
  EXPECT_EQ(printable("\xff\xc0\xaf"), "\\xff\\xc0\\xaf");
  EXPECT_EQ(printable("\xe2\x86"), "\\xe2\\x86");
}

TEST(ShellWord, QuotesOnlyWhereNeeded) {
  EXPECT_EQ(shell_word("rfc9616/3.2/a-b"), "rfc9616/3.2/a-b");
  EXPECT_EQ(shell_word(""), "''");
  EXPECT_EQ(shell_word("it's $(here)"), "'it'\\''s $(here)'");
}

}  // namespace
}  // namespace babelspec
