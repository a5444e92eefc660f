#pragma once

#include "conformance/lab/scenario.hpp"

namespace babelspec::lab {

struct MeshSpec {
  std::size_t nodes = 0;
  std::size_t degree = 4;  // Even, and at most half the number of nodes.
  Duration min_delay{};
  Duration max_delay{};

  // Each takes a link down, brings it back, or gives it a new delay.
  std::size_t churn_events = 0;
  Instant churn_from;
  Instant churn_until;
};

// Adds the nodes, links and events of a random, connected mesh in which every node has the same degree.
void add_mesh(Scenario& scenario, const MeshSpec& mesh, std::uint64_t seed);

}  // namespace babelspec::lab
