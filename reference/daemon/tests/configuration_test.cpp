#include "reference/daemon/configuration.hpp"

#include <gmock/gmock.h>

namespace babelspec::daemon {
namespace {

using namespace std::chrono_literals;
using babel::Metric;
using testing::ElementsAre;
using testing::HasSubstr;

Configuration sample() {
  return read_configuration(TomlTable::read(SOURCE_DIR "/reference/daemon/tests/schema-1.toml"));
}

std::string refusal(const std::string& text) {
  try {
    read_configuration(TomlTable::parse("schema = 1\n" + text, "f"));
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Configuration, ReadsTheRoutersSettings) {
  const babel::RouterConfig router = sample().router;
  EXPECT_EQ(router.router_id, babel::RouterId{0x0200000000000aff});
  EXPECT_EQ(router.seqno, babel::Seqno{4000});
  EXPECT_EQ(router.hysteresis, 1.5);
  EXPECT_EQ(std::tuple(router.urgent_timeout, router.request_timeout, router.source_gc_time, router.pacing),
            std::tuple(100ms, 1s, 5min, 250us));
  EXPECT_THAT(router.limits, testing::FieldsAre(1, 2, 3, 4, 5, 6));
  EXPECT_THAT(sample().kernel, testing::FieldsAre(1000, 200, 50));
}

TEST(Configuration, ReadsAnInterfacesSettings) {
  const auto [name, config, mac] = sample().interfaces.at(1);
  EXPECT_EQ(name, "tun0");
  EXPECT_THAT(config, testing::FieldsAre(babel::Family::ipv4, 1s, 10s, 30s, babel::LinkSensing::etx, 3, 5,
                                         Metric{200}, false, true, true, 1,
                                         testing::FieldsAre(false, 20ms, 300ms, Metric{500}, 0.5, 10min)));
}

TEST(Configuration, AnInterfaceStartsFromTheDefaultsAndItsType) {
  const babel::InterfaceConfig config = sample().interfaces.at(0).config;
  EXPECT_EQ(config.hello_interval, 2s);
  EXPECT_EQ(config.rtt.max_rtt_penalty, Metric{96});
  EXPECT_EQ(config.link_sensing, babel::LinkSensing::etx);
  EXPECT_FALSE(config.split_horizon);
}

TEST(Configuration, ReadsAnnouncementsAndFilters) {
  using babel::Prefix;
  using testing::FieldsAre;
  EXPECT_THAT(sample().announcements,
              ElementsAre(FieldsAre(PrefixPair::ordinary(*Prefix::parse("2001:db8:a::/48")), Metric{0}),
                          FieldsAre(PrefixPair::ordinary(*Prefix::parse("192.0.2.0/24")), Metric{128})));
  EXPECT_THAT(sample().router.filters,
              ElementsAre(FieldsAre(Prefix::parse("2001:db8:bad::/48"), babel::infinity, std::nullopt),
                          FieldsAre(Prefix::parse("0.0.0.0/0"), Metric{1000}, 1U)));
}

TEST(Redistribution, TheFirstRuleThatMatchesDecides) {
  const auto rules = read_configuration(TomlTable::parse(R"(schema = 1
    redistribute = [
      { prefix = "10.66.0.0/16", deny = true },
      { prefix = "10.0.0.0/8", min-length = 16, max-length = 24, metric = 5 },
      { prefix = "::/0", table = 7, protocol = 4 },
    ])",
                                                         "f"))
                         .redistribution;
  const auto metric = [&](const char* prefix, KernelRoute route = {}) {
    route.prefix = babel::Prefix::parse(prefix).value();
    return redistributed_metric(rules, route);
  };
  EXPECT_EQ(metric("10.1.0.0/16"), Metric{5});
  EXPECT_EQ(metric("10.1.1.0/24"), Metric{5});
  EXPECT_EQ(metric("::/0", {.table = 7, .protocol = 4}), Metric{0});
  for (const Metric denied :
       {metric("10.66.1.0/24"), metric("10.2.0.0/15"), metric("10.1.1.0/25"), metric("11.0.0.0/16"),
        metric("10.1.0.0/16", {.in_use = false}), metric("::/0", {.protocol = 4}),
        metric("::/0", {.table = 7}), metric("fe80::/64", {.table = 7, .protocol = 4})}) {
    EXPECT_EQ(denied, babel::infinity);
  }
}

TEST(Configuration, MistakesAreRefusedWithTheirPlace) {
  EXPECT_THAT(refusal("router-id = '1:2:3:4:5:6:7:8'"),
              HasSubstr("f:2: router-id: \"1:2:3:4:5:6:7:8\" is not"));
  EXPECT_THAT(refusal("router-id = 'ff:ff:ff:ff:ff:ff:ff:ff'"), HasSubstr("all ones"));
  EXPECT_THAT(refusal("[[announce]]\nprefix = '10.0.0.1/8'"), HasSubstr("f:3: announce.prefix"));
  EXPECT_THAT(refusal("[[interface]]\nname = 'a'\nrtt-min = '1s'"),
              HasSubstr("f:2: interface: rtt-min must"));
  EXPECT_THAT(refusal("[[interface]]\nname = 'a'\n[[interface]]\nname = 'a'"),
              HasSubstr("f:5: interface.name"));
  EXPECT_THAT(refusal("[[interface]]\nname = 'eth 0'"), HasSubstr("not an interface name"));
  EXPECT_THAT(refusal("[[filter]]\nprefix = '::/0'\ninterface = 'b'"), HasSubstr("f:4: filter.interface"));
  EXPECT_THAT(refusal("[[redistribute]]\nprefix = '10.0.0.0/8'\nmax-length = 33"),
              HasSubstr("f:4: redistribute.max-length"));
  EXPECT_THAT(refusal("[[redistribute]]\nprefix = '::/0'\ndeny = true\nmetric = 1"),
              HasSubstr("f:5: redistribute.metric"));
  EXPECT_THAT(refusal("[kernel]\nprotocol = 4"), HasSubstr("f:3: kernel.protocol"));
  EXPECT_THAT(refusal("[defaults]\nhelo-interval = '1s'"), HasSubstr("did you mean \"hello-interval\""));
}

TEST(Configuration, ExtensionsAreOffUnlessAskedFor) {
  EXPECT_FALSE(sample().router.source_specific);
  EXPECT_FALSE(sample().router.v4_via_v6);
  EXPECT_EQ(sample().interfaces.at(0).mac.key_file, "");
}

TEST(Configuration, ReadsTheExtensionsSettings) {
  const std::filesystem::path folder = SOURCE_DIR "/reference/daemon/tests";
  Configuration read = read_configuration(TomlTable::read(folder / "schema-1-extensions.toml"), folder);
  read.load_keys();
  EXPECT_TRUE(read.router.source_specific && read.router.v4_via_v6);
  EXPECT_EQ(to_string(read.announcements.at(0).pair), "::/0 from 2001:db8:a::/48");
  EXPECT_EQ(read.interfaces.at(0).mac.config.keys.size(), 2);
  EXPECT_THAT(read.interfaces.at(1).mac.config,
              testing::FieldsAre(ElementsAre(testing::Property(&babel::MacKey::name, "summer")), false, false,
                                 1, 0, 1s, 2s, 30s, 10min, 1024));
  EXPECT_THAT(read.interfaces.at(2).mac.config.keys, testing::IsEmpty());

  const auto metric = [&](const char* source) {
    return redistributed_metric(read.redistribution, {.source = babel::Prefix::parse(source)});
  };
  EXPECT_EQ(metric("2001:db8:b::/48"), Metric{0});
  EXPECT_EQ(metric("2001:db9::/48"), babel::infinity);
  EXPECT_EQ(metric("none"), babel::infinity);
  EXPECT_EQ(
      redistributed_metric(std::array{RedistributionRule{}}, {.source = babel::Prefix::parse("2000::/3")}),
      babel::infinity);
}

TEST(Configuration, MistakesWithExtensionsAreRefusedWithTheirPlace) {
  EXPECT_THAT(refusal("[[announce]]\nprefix = '::/0'\nsource = '2000::/3'"),
              HasSubstr("f:4: announce.source: this needs source-specific"));
  EXPECT_THAT(refusal("source-specific = true\n[[announce]]\nprefix = '0.0.0.0/0'\nsource = '10.0.0.0/8'"),
              HasSubstr("f:5: announce.source: Linux has"));
  EXPECT_THAT(refusal("[defaults]\nkeys = []"), HasSubstr("f:3: defaults.keys"));
  EXPECT_THAT(refusal("[defaults]\nmac-reply-interval = '0s'"), HasSubstr("the reply interval must"));
}

TEST(Keys, ThatAreInTheWrongPlaceAreHiddenInMessages) {
  const std::string digits(32, 'a');
  EXPECT_EQ(hide_keys("    x=hmac-sha256:c0ffee # y"), "    x=hmac-sha256:[hidden] # y");
  EXPECT_EQ(hide_keys("cannot read /etc/" + digits + ": no"), "cannot read /etc/[hidden]: no");
  EXPECT_EQ(hide_keys("blake2s128: c0ffeeg0ff"), "blake2s128: [hidden]");
  const std::string harmless = "/run/" + digits + "/keys: not hmac-sha256, blake2s128 or fe80::a";
  EXPECT_EQ(hide_keys(harmless), harmless);
}

}  // namespace
}  // namespace babelspec::daemon
