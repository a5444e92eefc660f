// What a target and its file may use, each under a cap on memory and CPU time.

#include <gmock/gmock.h>

#include "conformance/testbed/target.hpp"
#include "conformance/testbed/tests/needs.hpp"
#include "support/files.hpp"
#include "support/tests/resource_cap.hpp"
#include "support/toml_file.hpp"

namespace babelspec::testbed {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

class TargetLimit : public testing::Test {
 protected:
  // The path of a target file that ends with `rest`.
  std::string file_with(const std::string& rest) const {
    write_file(folder_ / "t.toml", "schema = 1\nname = 't'\nbinary = ['/bin/sh']\nversion = '1'\n" + rest);
    return folder_ / "t.toml";
  }

  // make(0), make(1) and so on, until the file is nearly as large as it may be.
  template <typename Make>
  static std::string filled_with(Make make) {
    std::string text;
    for (int n = 0; text.size() < TomlTable::max_file_bytes - 200; ++n) text += make(n);
    return text;
  }

  static void expect_refusal(const std::string& path, const std::string& reason) {
    const ResourceCap cap(128 << 20, 5s);
    EXPECT_THAT([&] { read_target_file(path); }, ThrowsMessage<Error>(HasSubstr(reason)));
  }

 private:
  TemporaryFolder folder_;
};

TEST_F(TargetLimit, AnEndlessFile) { expect_refusal("/dev/zero", "larger than the limit"); }

TEST_F(TargetLimit, TheMostKeysThatFit) {
  expect_refusal(file_with(filled_with([](int n) { return fmt::format("k{}=1\n", n); })),
                 "t.toml:5: k0: unknown key");
}

TEST_F(TargetLimit, TheMostTablesThatFit) {
  for (const char* header :
       {"[t{}]\n", "[[t{}]]\n", "[t{}.a]\n", "t{}.a=1\n", "[[t0]]\n[[t0.a]]\n", "[t{0}.a]\n[t{0}]\n"}) {
    SCOPED_TRACE(header);
    expect_refusal(file_with(filled_with([&](int n) { return fmt::format(fmt::runtime(header), n); })),
                   "t.toml:");
  }
}

TEST_F(TargetLimit, TheMostTagsThatFitInATemplate) {
  const auto with_template_of = [&](const char* tag) {
    return file_with("start = 'true'\nfiles.f = '" + filled_with([&](int) { return tag; }) + "'");
  };
  expect_refusal(with_template_of("{{#rtt}}"), "nested more than 8 deep");
  expect_refusal(with_template_of("{{!}"), "the template is malformed");
}

TEST_F(TargetLimit, OnlyTheEndOfALogIsKept) {
  SKIP_IF(why_no_sandbox());
  Sandbox sandbox({});
  sandbox.run("head -c 100000000 /dev/zero; echo last words");
  const ResourceCap cap(8 << 20, 60s);
  ASSERT_TRUE(sandbox.wait(10min));
  EXPECT_EQ(sandbox.log().size(), Sandbox::log_limit);
  EXPECT_THAT(sandbox.log(), testing::EndsWith("last words\n"));
}

TEST_F(TargetLimit, ItsFolderFillsUpAndNotTheDisk) {
  SKIP_IF(why_no_sandbox());
  Sandbox sandbox({"LC_ALL=C"});
  sandbox.run("head -c 300000000 /dev/zero >big");
  EXPECT_FALSE(sandbox.wait(10min).value().succeeded());
  EXPECT_THAT(sandbox.log(), HasSubstr("No space left"));
}

TEST_F(TargetLimit, Threads) {
  SKIP_IF(why_no_sandbox());
  const Target target = find_target(file_with("start = 'for i in $(seq 210); do sleep 600 & done; wait'"));
  Network network(ClockKind::virtual_time, 1);
  const auto speaker = target.make(network, {.interfaces = {{&network.add_link("link")}}});
  EXPECT_THAT([&] { speaker->start(); }, ThrowsMessage<TargetFailure>(HasSubstr("more than 200 threads")));
}

}  // namespace
}  // namespace babelspec::testbed
