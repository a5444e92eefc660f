#include "conformance/testbed/config_template.hpp"

#include <fmt/core.h>

#include <kainjow/mustache.hpp>
#include "support/seconds.hpp"

namespace babelspec::testbed {
namespace {

namespace mustache = kainjow::mustache;

constexpr std::string_view template_names[] = {
    "interfaces", "name",   "timestamps", "wireless",       "unicast",        "rtt",
    "min_ms",     "max_ms", "penalty",    "penalised",      "prefixes",       "prefix",
    "plen",       "ipv4",   "ipv6",       "router_id",      "router_id_ipv4", "ipv4_transport",
    "hello",      "ms",     "seconds",    "redistribution", "withholding"};

mustache::data variables(const Setup& setup, const std::vector<std::string>& names) {
  mustache::list interfaces;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const InterfaceSetup& interface = setup.interfaces.at(i);
    interfaces.emplace_back(mustache::object{{"name", names[i]},
                                             {"timestamps", interface.timestamps},
                                             {"wireless", interface.wireless},
                                             {"unicast", interface.unicast}});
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
    if (!tag.starts_with('!') && std::ranges::count(template_names, name) == 0) {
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
