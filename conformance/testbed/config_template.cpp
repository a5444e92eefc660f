#include "conformance/testbed/config_template.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <kainjow/mustache.hpp>
#include "support/seconds.hpp"

namespace babelspec::testbed {
namespace {

namespace mustache = kainjow::mustache;

constexpr std::string_view template_names =
    " interfaces name timestamps wireless unicast mac keys id hex hmac_sha256 blake2s sign_only"
    " rtt min_ms max_ms penalty penalised prefixes prefix plen ipv4 ipv6 specific_prefixes source source_plen"
    " router_id router_id_ipv4 ipv4_transport hello ms seconds redistribution withholding source_specific"
    " v4_via_v6 ";

bool is_template_name(const std::string& name) {
  return name.find(' ') == std::string::npos && template_names.find(" " + name + " ") != std::string::npos;
}

mustache::list variables(const std::vector<KeySetup>& keys) {
  mustache::list list;
  for (const KeySetup& key : keys) {
    list.emplace_back(mustache::object{{"id", std::to_string(list.size() + 1)},
                                       {"hex", fmt::format("{:02x}", fmt::join(key.secret, ""))},
                                       {"hmac_sha256", key.algorithm == KeySetup::Algorithm::hmac_sha256},
                                       {"blake2s", key.algorithm == KeySetup::Algorithm::blake2s}});
  }
  return list;
}

mustache::list variables(const std::vector<SpecificPrefix>& prefixes) {
  mustache::list list;
  for (const auto& [destination, source] : prefixes) {
    list.emplace_back(mustache::object{{"prefix", to_string(destination)},
                                       {"plen", std::to_string(destination.plen)},
                                       {"source", to_string(source)},
                                       {"source_plen", std::to_string(source.plen)}});
  }
  return list;
}

mustache::data variables(const Setup& setup, const std::vector<std::string>& names) {
  mustache::list interfaces;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const InterfaceSetup& interface = setup.interfaces.at(i);
    interfaces.emplace_back(mustache::object{{"name", names[i]},
                                             {"timestamps", interface.timestamps},
                                             {"wireless", interface.wireless},
                                             {"unicast", interface.unicast},
                                             {"mac", !interface.keys.empty()},
                                             {"keys", variables(interface.keys)},
                                             {"sign_only", interface.sign_only}});
  }
  mustache::list prefixes;
  for (const Prefix& prefix : setup.originated) {
    prefixes.emplace_back(mustache::object{{"prefix", to_string(prefix)},
                                           {"plen", std::to_string(prefix.plen)},
                                           {"ipv4", prefix.family() == Family::ipv4},
                                           {"ipv6", prefix.family() == Family::ipv6}});
  }
  Address dotted{.family = Family::ipv4};
  store(dotted.octets, 0, 0x0aff0000 + setup.number);

  mustache::data root(mustache::object{{"interfaces", interfaces},
                                       {"prefixes", prefixes},
                                       {"specific_prefixes", variables(setup.originated_specific)},
                                       {"source_specific", setup.source_specific},
                                       {"v4_via_v6", setup.v4_via_v6},
                                       {"router_id", to_string(setup.router_id())},
                                       {"router_id_ipv4", to_string(dotted)},
                                       {"withholding", !setup.redistribution && !setup.static_routes.empty()},
                                       {"redistribution", setup.redistribution},
                                       {"ipv4_transport", setup.transport == Family::ipv4}});
  if (const auto interval = setup.hello_interval) {
    root.set("hello", mustache::object{{"ms", std::to_string(*interval / 1ms)},
                                       {"seconds", fmt::format("{}", seconds(*interval))}});
  }
  if (setup.rtt) {
    root.set("rtt", mustache::object{{"min_ms", std::to_string(setup.rtt->min / 1ms)},
                                     {"max_ms", std::to_string(setup.rtt->max / 1ms)},
                                     {"penalty", std::to_string(setup.rtt->penalty)},
                                     {"penalised", setup.rtt->penalty > 0}});
  }
  return root;
}

}  // namespace

std::optional<std::string> check_template(const std::string& text) {
  int depth = 0;
  for (std::size_t open, close = 0; (open = text.find("{{", close)) != std::string::npos;) {
    close = text.find("}}", open);
    const std::string tag = text.substr(open + 2, std::min<std::size_t>(close - open - 2, 40));
    const auto first = std::min(tag.find_first_not_of("#^/ "), tag.size());
    const std::string name = tag.substr(first, tag.find_last_not_of(' ') + 1 - first);
    if (!tag.starts_with('!') && !is_template_name(name)) {
      return fmt::format("line {} of the template has the unknown name \"{}\"",
                         1 + std::ranges::count(text.substr(0, open), '\n'), name);
    }
    depth += int{tag.starts_with('#') || tag.starts_with('^')} - int{tag.starts_with('/')};
    if (depth > 8) return "the template's sections are nested more than 8 deep";
  }
  const mustache::mustache parsed(text);
  if (!parsed.is_valid()) return "the template is malformed: " + parsed.error_message();
  return std::nullopt;
}

std::string render_template(const std::string& text, const Setup& setup,
                            const std::vector<std::string>& names) {
  mustache::mustache parsed(text);
  parsed.set_custom_escape([](const std::string& value) { return value; });
  return parsed.render(variables(setup, names));
}

}  // namespace babelspec::testbed
