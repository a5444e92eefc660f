#include "conformance/lab/scenario.hpp"

#include "support/format.hpp"

namespace babelspec::lab {
namespace {

template <typename T>
void add_once(std::vector<T>& list, const T& entry) {
  if (std::ranges::count(list, entry) == 0) list.push_back(entry);
}

}  // namespace

void LinkChange::apply_to(LinkSpec& spec) const {
  spec.delay = delay.value_or(spec.delay);
  spec.jitter = jitter.value_or(spec.jitter);
  spec.loss = loss.value_or(spec.loss);
  spec.up = up.value_or(spec.up);
}

testbed::RttCurve RttSettings::applied_to(testbed::RttCurve curve) const {
  return {min.value_or(curve.min), max.value_or(curve.max), penalty.value_or(curve.penalty)};
}

std::string Scenario::link_name(std::size_t link) const {
  return nodes[links[link].one].name + '-' + nodes[links[link].other].name;
}

bool Scenario::is_covered(std::size_t node, Family family) const {
  const auto covers = [&](const Prefix& shorter) { return shorter.covers(prefix_of(node, family)); };
  return std::ranges::any_of(
      nodes, [&](const NodeSpec& each) { return std::ranges::any_of(each.covering, covers); });
}

std::optional<Prefix> Scenario::source_of(const RouteKey& route) const {
  return nodes[route.to].specific && route.family == Family::ipv6 ? source : std::nullopt;
}

std::vector<RouteKey> Scenario::watched_routes() const {
  std::vector<RouteKey> routes;
  for (const Expectation& expectation : expectations) {
    std::visit(
        [&](const auto& claim) {
          if constexpr (requires { claim.route; }) add_once(routes, claim.route);
        },
        expectation.claim);
  }
  if (routes.empty()) {
    for (std::size_t to = 1; to < std::min<std::size_t>(nodes.size(), 5); ++to) routes.push_back({0, to});
  }
  return routes;
}

std::vector<std::size_t> Scenario::watched_links() const {
  constexpr std::size_t sample = 6;
  std::vector<std::size_t> watched;
  for (const Expectation& expectation : expectations) {
    if (const auto* claim = std::get_if<ExpectRtt>(&expectation.claim)) add_once(watched, claim->link);
  }
  for (std::size_t link = 0; link < links.size() && watched.size() < sample; ++link) add_once(watched, link);
  std::ranges::sort(watched);
  return watched;
}

Prefix prefix_of(std::size_t node, Family family) {
  const auto number = static_cast<std::uint16_t>(node + 1);
  if (family == Family::ipv4) {
    Prefix prefix{{{10}, family}, 24};
    store(prefix.address.octets, 1, static_cast<std::uint16_t>(0x8000 + number));
    return prefix;
  }
  Prefix prefix{{{0x20, 0x01, 0x0d, 0xb8}, family}, 48};
  store(prefix.address.octets, 4, number);
  return prefix;
}

std::size_t node_of(const Prefix& prefix) {
  const auto number = load<std::uint16_t>(prefix.address.octets, prefix.family() == Family::ipv4 ? 1 : 4);
  return (number - 1) & 0x7fff;
}

std::string describe(const Scenario& scenario, const Event& event) {
  if (const auto* change = std::get_if<NodeChange>(&event.change)) {
    constexpr std::array<std::string_view, 3> verbs{"stops", "starts", "reboots"};
    return fmt::format(
        "{} {}{}", scenario.nodes[change->node].name, verbs[static_cast<int>(change->action)],
        change->clock ? fmt::format(", with its clock at {:g} s", seconds(*change->clock)) : "");
  }
  if (const auto* change = std::get_if<KeyChange>(&event.change)) {
    std::string names;
    for (const std::size_t key : change->keys) names += (names.empty() ? "" : ", ") + scenario.keys[key].name;
    return fmt::format("{} changes its keys to: {}", scenario.nodes[change->node].name,
                       names.empty() ? "none" : names);
  }
  const auto& change = std::get<LinkChange>(event.change);
  std::vector<std::string> parts;
  if (change.up) parts.emplace_back(*change.up ? "up" : "down");
  if (change.delay) parts.push_back(fmt::format("delay {:g} ms", milliseconds(*change.delay)));
  if (change.jitter) parts.push_back(fmt::format("jitter {:g} ms", milliseconds(*change.jitter)));
  if (change.loss) parts.push_back(fmt::format("loss {:g}%", 100 * *change.loss));
  return fmt::format("link {}: {}", scenario.link_name(change.link), fmt::join(parts, ", "));
}

std::string describe(const Scenario& scenario, const RouteKey& route) {
  const auto source = scenario.source_of(route);
  return fmt::format("{}'s route to {} ({}{})", scenario.nodes[route.node].name,
                     scenario.nodes[route.to].name, prefix_of(route.to, route.family),
                     source ? " from " + to_string(*source) : "");
}

}  // namespace babelspec::lab
