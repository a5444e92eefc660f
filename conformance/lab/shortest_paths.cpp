#include "conformance/lab/shortest_paths.hpp"

#include <cmath>
#include <queue>

#include "support/format.hpp"

namespace babelspec::lab {
namespace {

class PathAudit {
 public:
  PathAudit(const Scenario& scenario, const Routes& routes, const Oracle& oracle)
      : scenario_(scenario), routes_(routes), oracle_(oracle), links_of_(scenario.nodes.size()) {
    for (std::size_t index = 0; index < routes.links.size(); ++index) {
      const LinkSpec& link = routes.links[index];
      costs_.push_back({oracle.cost(link.one, link), oracle.cost(link.other, link)});
      if (!link.up) continue;
      links_of_[link.one].push_back(index);
      links_of_[link.other].push_back(index);
    }
  }

  bool takes_part(std::size_t node, Family family) const {
    return routes_.running[node] && oracle_.carries(node, family);
  }

  // By node, then by destination: each router's table is read in one go, while it is in the cache.
  std::vector<std::optional<Metric>> metrics(Family family) const {
    std::vector<std::optional<Metric>> all;
    for (std::size_t node = 0; node < links_of_.size(); ++node) {
      for (std::size_t to = 0; to < links_of_.size(); ++to) all.push_back(oracle_.metric({node, to, family}));
    }
    return all;
  }

  // From every node.
  std::vector<double> distances_to(std::size_t to, Family family) const {
    std::vector<double> distances(links_of_.size(), INFINITY);
    using Candidate = std::pair<double, std::size_t>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> frontier;
    if (takes_part(to, family)) frontier.emplace(distances[to] = 0, to);
    while (!frontier.empty()) {
      const auto [distance, node] = frontier.top();
      frontier.pop();
      if (distance > distances[node]) continue;
      for (const std::size_t link : links_of_[node]) {
        const std::size_t from = routes_.links[link].far_end(node);
        const double through = distance + cost_of_leaving(from, link);
        if (through < distances[from] && takes_part(from, family))
          frontier.emplace(distances[from] = through, from);
      }
    }
    return distances;
  }

  // What is wrong with a route, if anything.
  std::string fault(const RouteKey& route, double shortest, std::optional<Metric> metric,
                    const ExpectConvergence& claim) const {
    const Path path = routes_.path(route);
    if (std::isinf(shortest)) {
      if (path.nodes.empty() || scenario_.is_covered(route.to, route.family)) return {};
      return describe(scenario_, path) + ", though no path exists";
    }
    if (!path.delivered) return describe(scenario_, path) + ", though a path exists";
    if (!claim.shortest) return {};

    double cost = 0;
    RouteKey at = route;
    for (const std::size_t next : path.nodes) {
      cost += cost_of_leaving(at.node, *routes_.hop(at));
      at.node = next;
    }
    const double slack = claim.tolerance * static_cast<double>(path.nodes.size()) + 1e-6;
    if (cost > shortest + slack) {
      return fmt::format("{} at a cost of {:.0f}, though the shortest path costs {:.0f}",
                         describe(scenario_, path), cost, shortest);
    }
    if (!metric || std::abs(metric->value - cost) <= slack) return {};
    return fmt::format("has metric {}, though its path costs {:.0f}", *metric, cost);
  }

 private:
  double cost_of_leaving(std::size_t node, std::size_t link) const {
    return costs_[link][node == routes_.links[link].one ? 0 : 1];
  }

  const Scenario& scenario_;
  const Routes& routes_;
  const Oracle& oracle_;
  std::vector<std::vector<std::size_t>> links_of_;  // Those that are up.
  std::vector<std::array<double, 2>> costs_;        // By link, from each end.
};

}  // namespace

Check check_convergence(const Scenario& scenario, const ExpectConvergence& claim, const Routes& routes,
                        const Oracle& oracle, Instant now) {
  const PathAudit audit(scenario, routes, oracle);
  Check check;
  std::size_t compared = 0;
  std::size_t wrong = 0;
  for (const Family family : routes.families()) {
    const auto metrics = claim.shortest ? audit.metrics(family) : std::vector<std::optional<Metric>>();
    for (std::size_t to = 0; to < scenario.nodes.size(); ++to) {
      const std::vector<double> distances = audit.distances_to(to, family);
      for (std::size_t node = 0; node < distances.size(); ++node) {
        if (node == to || !audit.takes_part(node, family)) continue;
        ++compared;
        const RouteKey route{node, to, family};
        const auto metric = claim.shortest ? metrics[node * distances.size() + to] : std::nullopt;
        const std::string fault = audit.fault(route, distances[node], metric, claim);
        if (fault.empty() || wrong++ != 0) continue;
        check.route = route;
        check.fail(now, fmt::format("at {:.3f} s, {} {}", seconds(now), describe(scenario, route), fault));
      }
    }
  }
  check.seen += wrong == 0 ? fmt::format("all {} routes agree", compared)
                           : fmt::format("; {} of {} routes are wrong", wrong, compared);
  check.measurements = {{"routes", compared}, {"wrong_routes", wrong}};
  return check;
}

}  // namespace babelspec::lab
