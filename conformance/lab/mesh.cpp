#include "conformance/lab/mesh.hpp"

#include <numeric>
#include <set>

namespace babelspec::lab {
namespace {

using NodePair = std::pair<std::size_t, std::size_t>;

Duration random_between(Random& random, Duration low, Duration high) {
  return low + Duration(random.next() % ((high - low).count() + 1));
}

// A random ring through all nodes that repeats no link. One exists while fewer than half of each node's
// possible links are taken (Dirac's theorem).
std::vector<NodePair> fresh_ring(Random& random, std::size_t nodes, const std::set<NodePair>& taken) {
  std::vector<std::size_t> order(nodes);
  std::iota(order.begin(), order.end(), 0);
  while (true) {
    // Not std::shuffle, whose result differs between libraries.
    for (std::size_t i = nodes - 1; i > 0; --i) std::swap(order[i], order[random.next() % (i + 1)]);
    std::vector<NodePair> ring;
    ring.reserve(nodes);
    for (std::size_t i = 0; i < nodes; ++i) ring.emplace_back(std::minmax(order[i], order[(i + 1) % nodes]));
    if (std::ranges::none_of(ring, [&](const NodePair& pair) { return taken.contains(pair); })) return ring;
  }
}

}  // namespace

void add_mesh(Scenario& scenario, const MeshSpec& mesh, std::uint64_t seed) {
  SeededRandom random(seed);
  const auto random_delay = [&] { return random_between(random, mesh.min_delay, mesh.max_delay); };
  for (std::size_t node = 1; node <= mesh.nodes; ++node)
    scenario.nodes.push_back({"n" + std::to_string(node)});

  std::set<NodePair> pairs;
  for (std::size_t rings = 0; rings < mesh.degree / 2; ++rings) {
    for (const NodePair& pair : fresh_ring(random, mesh.nodes, pairs)) pairs.insert(pair);
  }
  for (const auto& [one, other] : pairs) scenario.links.push_back({one, other, random_delay()});

  std::vector<Instant> times(mesh.churn_events);
  for (Instant& time : times)
    time = mesh.churn_from + random_between(random, 0s, mesh.churn_until - mesh.churn_from);
  std::ranges::sort(times);
  std::vector<std::size_t> down;
  for (const Instant time : times) {
    LinkChange change{random.next() % scenario.links.size()};
    if (random.next() % 3 == 0) {
      change.delay = random_delay();
    } else {
      // The more links are down, the likelier it is that one comes back.
      if (random.next() % (2 + scenario.links.size() / 4) < down.size()) change.link = down.front();
      change.up = std::erase(down, change.link) != 0;
      if (!*change.up) down.push_back(change.link);
    }
    scenario.events.push_back({time, change});
  }
}

}  // namespace babelspec::lab
