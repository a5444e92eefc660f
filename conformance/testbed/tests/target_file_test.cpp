#include "conformance/testbed/target_file.hpp"

#include <gmock/gmock.h>

#include "conformance/testbed/daemon.hpp"
#include "reference/wire/tests/hex.hpp"
#include "support/error.hpp"
#include "support/files.hpp"

namespace babelspec::testbed {
namespace {

TargetFile read_text(const std::string& text) {
  const TemporaryFolder folder;
  write_file(folder / "t.toml", text);
  return read_target_file(folder / "t.toml");
}

void expect_the_sample(const TargetFile& file) {
  EXPECT_EQ(file.name, "sample");
  EXPECT_EQ(file.binaries.size(), 2);
  EXPECT_EQ(file.start, "cd .\nexec \"$BINARY\" -c sample.conf\n");
  EXPECT_EQ(file.patience, 5s);
  EXPECT_EQ(file.features_in("2.14").size(), 9);
  EXPECT_FALSE(file.features_in("2.9").contains(Feature::rtt));
  EXPECT_EQ(file.features_in("unknown"), file.features_in("2.9"));

  const Setup setup{.interfaces = {{.wireless = true}, {.timestamps = false, .unicast = true}},
                    .originated = {babel::test::net("2001:db8::/32"), babel::test::net("10.0.0.0/8")},
                    .rtt = file.rtt,
                    .hello_interval = 100ms,
                    .transport = Family::ipv4};
  const Daemon daemon{.file = file, .version = file.version};
  EXPECT_EQ(daemon.files(setup, {"a", "b"}).at("sample.conf"),
            "id 02:ba:00:00:00:00:00:01 10.255.0.1 over-ipv4\n"
            "hello 100 0.1\n"
            "on a wireless stamped\n"
            "on b unicast\n"
            "rtt 20 200 300\n"
            "route6 2001:db8::/32 32\n"
            "route4 10.0.0.0/8 8\n");
}

std::string sample_text() {
  return read_file(SOURCE_DIR "/conformance/testbed/tests/target-schema-1.toml", 1 << 20);
}

TEST(TargetFile, Schema1IsReadWhole) { expect_the_sample(read_text(sample_text())); }

TEST(TargetFile, ReadsTheSameAsWindowsSavesIt) {
  std::string text = "\xef\xbb\xbf";
  for (const char c : sample_text()) text += c == '\n' ? "\r\n" : std::string(1, c);
  expect_the_sample(read_text(text));
}

TEST(TargetFile, MistakesNameTheFileTheLineAndTheKey) {
  const std::string good = "schema = 1\nname = 'x'\nbinary = ['x']\nstart = 'x'\n";
  const std::pair<std::string, std::string> mistakes[] = {
      {"schema = 2\n", "t.toml:1: schema: "},
      {"schema = 1\nname = '../x'\n", "t.toml:2: name: must be up to 64"},
      {"schema = 1\nname = 'x'\nsupports = ['origination']\n",
       "t.toml:3: supports: \"origination\" needs a start"},
      {good + "suports = []\n", "t.toml:5: suports: "},
      {good + "supports = ['rt']\n", "t.toml:5: supports"},
      {good + "supports = ['key-changes']\n", "t.toml:5: supports: \"key-changes\" needs a reload"},
      {good + "learns = 'default-route'\n", "t.toml:5: learns: only a stub"},
      {good + "stub = true\nlearns = 'some'\n", "t.toml:6: learns: "},
      {good + "startup = '0s'\n", "t.toml:5: startup: "},
      {good + "[since]\nrtt = '2'\n", "t.toml:6: since.rtt: "},
      {good + "[rtt]\nmax = '20ms'\n", "t.toml:6: rtt.max: "},
      {good + "[files]\n'../x' = ''\n", "t.toml:6: files."},
      {good + "[files]\nx = '''\n\n{{nmae}}'''\n",
       "t.toml:6: files.x: line 2 of the template has the unknown name \"nmae\""},
      {good + "[files]\nx = '{{#interfaces}}'\n", "t.toml:6: files.x: the template is malformed"},
  };
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { read_text(mistake.first); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(mistake.second)));
  }
}

TEST(TargetFile, DeclaresAStub) {
  const TargetFile file = read_text("schema = 1\nname = 'x'\nstub = true\nlearns = 'default-route'\n");
  EXPECT_TRUE(file.stub);
  EXPECT_EQ(file.learning, Learning::default_route);
}

TEST(TargetFile, RendersTheExtensionsThatAVersionHas) {
  const TargetFile file = read_text(
      "schema = 1\nname = 'x'\nbinary = ['x']\nstart = 'x'\n"
      "supports = ['mac', 'blake2s', 'source-specific', 'v4-via-v6']\n"
      "[since]\nmac = '2'\nv4-via-v6 = '3'\n[files]\nx = '"
      "{{#interfaces}}{{#mac}}{{name}}{{#sign_only}} lax{{/sign_only}}:{{/mac}}"
      "{{#keys}} "
      "{{id}}={{#hmac_sha256}}h{{/hmac_sha256}}{{#blake2s}}b{{/blake2s}}:{{hex}}{{/keys}}{{/interfaces}}"
      "{{#source_specific}} sadr{{/source_specific}}{{#v4_via_v6}} via{{/v4_via_v6}}"
      "{{#specific_prefixes}} {{prefix}} {{plen}} {{source}} {{source_plen}}{{/specific_prefixes}}'\n");
  const testbed::Setup setup{
      .interfaces = {{},
                     {.keys = {{.secret = {0, 0xab}}, {KeySetup::Algorithm::blake2s, {1}}},
                      .sign_only = true}},
      .source_specific = true,
      .v4_via_v6 = true,
      .originated_specific = {{babel::test::net("::/0"), babel::test::net("2001:db8::/32")}}};
  const Daemon daemon{.file = file, .version = "2"};
  EXPECT_EQ(daemon.files(setup, {"a", "b"}).at("x"), "b lax: 1=h:00ab 2=b:01 sadr ::/0 0 2001:db8::/32 32");
  EXPECT_THAT(file.features_in("1"), testing::ElementsAre(Feature::source_specific));
}

TEST(TargetFile, EveryShippedOneIsValid) {
  for (const std::string& name : shipped_target_names()) EXPECT_EQ(read_target_file(name).name, name);
}

}  // namespace
}  // namespace babelspec::testbed
