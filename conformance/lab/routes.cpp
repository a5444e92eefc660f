#include "conformance/lab/routes.hpp"

#include <utility>

namespace babelspec::lab {

Routes::Routes(const Scenario& scenario)
    : links(scenario.links), running(scenario.nodes.size()), families_{Family::ipv6} {
  if (scenario.ipv4) families_.push_back(Family::ipv4);
  hops_.resize(families_.size() * running.size() * running.size(), no_hop);
}

std::optional<RouteKey> Routes::key_of(std::size_t node, const Prefix& prefix) const {
  const Family family = prefix.family();
  const std::size_t to = node_of(prefix);
  if (to >= running.size() || std::ranges::count(families_, family) == 0 || prefix != prefix_of(to, family))
    return std::nullopt;
  return RouteKey{node, to, family};
}

Path Routes::path(const RouteKey& route) const {
  Path path;
  for (RouteKey at = route; const Hop link = hop(at);) {
    at.node = links[*link].far_end(at.node);
    const bool looped = at.node == route.node || std::ranges::count(path.nodes, at.node) != 0;
    path.nodes.push_back(at.node);
    if (looped || !links[*link].up || !running[at.node]) break;
    if (at.node == route.to) {
      path.delivered = true;
      break;
    }
  }
  return path;
}

std::vector<std::size_t> Routes::loop_through(const RouteKey& route) const {
  const auto next = [&](std::size_t node) -> std::optional<std::size_t> {
    const Hop link = hop({node, route.to, route.family});
    return link ? std::optional(links[*link].far_end(node)) : std::nullopt;
  };
  // The path may instead run into an older loop, further on.
  std::optional<std::size_t> node = next(route.node);
  for (std::size_t steps = 0; node && node != route.node && steps < running.size(); ++steps)
    node = next(*node);
  if (node != route.node) return {};

  std::vector<std::size_t> loop{route.node};
  while (next(loop.back()) != route.node) loop.push_back(*next(loop.back()));
  return loop;
}

std::string describe(const Scenario& scenario, const Path& path) {
  if (path.nodes.empty()) return "is absent";
  std::string text = "goes by";
  const char* separator = " ";
  for (const std::size_t node : path.nodes)
    text += std::exchange(separator, " > ") + scenario.nodes[node].name;
  return path.delivered ? text : text + ", and is lost";
}

}  // namespace babelspec::lab
