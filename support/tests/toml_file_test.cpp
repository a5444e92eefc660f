#include "support/toml_file.hpp"

#include <gmock/gmock.h>

#include <functional>

#include "support/files.hpp"

namespace babelspec {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

std::string toml_complaint(std::string_view text, const std::function<void(const TomlTable&)>& reader = {}) {
  try {
    const auto file = TomlTable::parse(text, "f.toml");
    if (reader) reader(file);
    file.refuse_unknown_keys();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

TEST(TomlFile, ReadsEveryType) {
  const auto file = TomlTable::parse(R"(schema = 1
name = "a"
on = true
port = 6696
loss = 1
delay = "1.5ms"
words = ["x", "y"]
[links]
z = "3min"
a = "4 s"
[[node]]
kind = "wired"
[[node]]
)",
                                     "f.toml");
  EXPECT_EQ(file.require_schema(2), 1);
  EXPECT_EQ(file.string("name"), "a");
  EXPECT_EQ(file.optional_boolean("on"), true);
  EXPECT_EQ(file.integer("port", 1, 6696), 6696);
  EXPECT_EQ(file.number("loss", 0, 1), 1.0);
  EXPECT_EQ(file.duration("delay"), 1500us);
  EXPECT_THAT(file.some_of("words", {"x", "y", "z"}), ElementsAre("x", "y"));
  EXPECT_THAT(file.table("links").keys(), ElementsAre("z", "a"));
  EXPECT_EQ(file.table("links").duration("z"), 3min);
  EXPECT_EQ(file.table("links").duration("a"), 4s);
  const auto nodes = file.tables("node");
  ASSERT_EQ(nodes.size(), 2);
  EXPECT_EQ(nodes[0].optional_one_of("kind", {"wired"}), "wired");
  EXPECT_EQ(nodes[1].optional_one_of("kind", {"wired"}), std::nullopt);
  EXPECT_NO_THROW(file.refuse_unknown_keys());
}

TEST(TomlFile, NamesFileLineAndKey) {
  const auto port = [](const TomlTable& file) { file.table("udp").integer("port", 1, 9); };
  EXPECT_EQ(toml_complaint("[udp]\nport = 10", port), "f.toml:2: udp.port: 10 is not from 1 to 9");
  EXPECT_EQ(toml_complaint("[udp]\nport = '1'", port),
            "f.toml:2: udp.port: expected an integer, found a string");
  EXPECT_EQ(toml_complaint("\n[udp]", port), "f.toml:2: udp.port: this key is required");
  EXPECT_EQ(toml_complaint("[udp]\nprot = 1", port),
            "f.toml:2: udp.port: this key is required; is \"prot\" a misspelling of it?");
  EXPECT_THAT(toml_complaint("[udp]\nport = = 1"), AllOf(StartsWith("f.toml:2: "), HasSubstr("port = =")));
  EXPECT_EQ(toml_complaint("a = [\n'x',\n'y']", [](auto& file) { file.some_of("a", {"x"}); }),
            R"(f.toml:3: a: "y" is not one of "x")");
  EXPECT_EQ(toml_complaint("\n'a/b' = 1", [](auto& file) { throw file.error("a/b", "no"); }),
            R"(f.toml:2: "a/b": no)");
  EXPECT_EQ(toml_complaint("a = nan", [](auto& file) { file.number("a", 0, 1); }),
            "f.toml:1: a: nan is not from 0 to 1");
}

TEST(TomlFile, RefusesUnknownKeysAtAnyDepth) {
  const auto reader = [](const TomlTable& file) {
    for (const TomlTable& link : file.tables("link")) link.optional_duration("delay");
  };
  EXPECT_EQ(toml_complaint("[[link]]\n[[link]]\ndealy = '1s'", reader),
            "f.toml:3: link.dealy: unknown key; did you mean \"delay\"?");
  EXPECT_EQ(toml_complaint("colour = 1", reader), "f.toml:1: colour: unknown key; the keys here are link");
}

TEST(TomlFile, RefusesWhatIsNotADuration) {
  for (const std::string value : {"4", "'4'", "'-1s'", "'4m'", "'s'", "'nans'", "'infs'", "'99999999h'"}) {
    EXPECT_THAT(toml_complaint("t = " + value, [](auto& file) { file.duration("t"); }),
                StartsWith("f.toml:1: t: expected a duration"));
  }
}

TEST(TomlFile, ExplainsTheSchema) {
  const auto reader = [](const TomlTable& file) { file.require_schema(1); };
  EXPECT_THAT(toml_complaint("schema = 2\nnew = 1", reader), HasSubstr("needs a newer babelspec"));
  EXPECT_THAT(toml_complaint("", reader), HasSubstr("start the file with schema = 1"));
}

TEST(TomlFile, ReadsWindowsTextTheSame) {
  const TemporaryFolder folder;
  write_file(folder / "f.toml",
             "\xef\xbb\xbf"
             "a = '''\r\nx\r\ny\r\n'''\r\n");
  EXPECT_EQ(TomlTable::read(folder / "f.toml").string("a"), "x\ny\n");
  EXPECT_EQ(toml_complaint({"\xff\xfe#\0", 4}), "f.toml:1: the file is in UTF-16; save it as UTF-8");
}

TEST(TomlFile, LimitsSizeAndDepth) {
  EXPECT_THAT(toml_complaint(std::string(TomlTable::max_file_bytes + 1, '\n')), HasSubstr("larger than"));
  std::string dotted = "a";
  for (int i = 0; i < 100'000; ++i) dotted += ".'a'";
  for (const auto& deep : {dotted + " = 1", "[" + dotted + "]", "a = " + std::string(100'000, '[')}) {
    EXPECT_EQ(toml_complaint("# it's\n" + deep), "f.toml:2: nested more than 16 levels deep");
  }
  const std::string noise = std::string(40, '[') + std::string(40, '.');
  EXPECT_EQ(toml_complaint("a = [\"\\\"" + noise + "\", '''\n'" + noise + "''''] #" + noise,
                           [](auto& file) { file.strings("a"); }),
            "accepted");
}

}  // namespace
}  // namespace babelspec
