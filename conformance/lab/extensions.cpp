#include "conformance/lab/extensions.hpp"

namespace babelspec::lab {

std::vector<testbed::Feature> features_needed(const Scenario& scenario, std::size_t node) {
  using testbed::Feature;
  std::vector<Feature> needed;
  const auto need_keys = [&](const KeyNumbers& keys) {
    if (!keys.empty()) needed.push_back(Feature::mac);
    if (keys.size() > 1) needed.push_back(Feature::several_keys);
    for (const std::size_t key : keys) {
      if (scenario.keys[key].algorithm == testbed::KeySetup::Algorithm::blake2s)
        needed.push_back(Feature::blake2s);
    }
  };
  need_keys(scenario.nodes[node].keys);
  for (const Event& event : scenario.events) {
    const auto* change = std::get_if<KeyChange>(&event.change);
    if (change == nullptr || change->node != node) continue;
    need_keys(change->keys);
    needed.push_back(Feature::key_changes);
  }
  if (scenario.source) needed.push_back(Feature::source_specific);
  if (scenario.v4_via_v6) needed.push_back(Feature::v4_via_v6);
  return needed;
}

void add_extensions(const Scenario& scenario, std::size_t node, testbed::Setup& setup) {
  set_keys(scenario, scenario.nodes[node].keys, setup);
  setup.v4_via_v6 = scenario.v4_via_v6;
  setup.source_specific = scenario.source.has_value();
  if (!scenario.nodes[node].specific) return;
  std::erase_if(setup.originated, [&](const Prefix& prefix) {
    if (prefix.family() == Family::ipv6) setup.originated_specific.push_back({prefix, *scenario.source});
    return prefix.family() == Family::ipv6;
  });
}

void set_keys(const Scenario& scenario, const KeyNumbers& keys, testbed::Setup& setup) {
  for (testbed::InterfaceSetup& interface : setup.interfaces) {
    interface.keys.clear();
    for (const std::size_t key : keys) {
      interface.keys.push_back(
          testbed::KeySetup::numbered(static_cast<std::uint8_t>(key + 1), scenario.keys[key].algorithm));
    }
  }
}

}  // namespace babelspec::lab
