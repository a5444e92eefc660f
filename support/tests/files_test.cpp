#include "support/files.hpp"

#include <gmock/gmock.h>

#include "support/error.hpp"

namespace babelspec {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Files, WriteCreatesFoldersAndLeavesNoDraft) {
  const TemporaryFolder folder;
  write_file(folder / "a/b.txt", "old");
  write_file(folder / "a/b.txt", "new");
  EXPECT_EQ(read_file(folder / "a/b.txt", 3), "new");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / "a"), {}), 1);
}

TEST(Files, WriteFollowsASymbolicLink) {
  const TemporaryFolder folder;
  write_file(folder / "real", "old");
  std::filesystem::create_symlink("real", folder / "link");
  write_file(folder / "link", "new");
  EXPECT_EQ(read_file(folder / "real", 3), "new");
}

TEST(Files, ErrorsNameThePlaceAndTheCause) {
  const TemporaryFolder folder;
  write_file(folder / "file", "1234");
  EXPECT_THAT([&] { read_file(folder / "absent", 9); }, ThrowsMessage<Error>(HasSubstr("absent: No such")));
  EXPECT_THAT([&] { read_file(folder / "file", 3); }, ThrowsMessage<Error>(HasSubstr("limit of 3 bytes")));
  EXPECT_THAT([&] { write_file(folder / "file/x", ""); }, ThrowsMessage<Error>(HasSubstr("file/x: Not a")));
}

}  // namespace
}  // namespace babelspec
