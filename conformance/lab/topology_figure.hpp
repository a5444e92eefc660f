#pragma once

#include "conformance/lab/result.hpp"

namespace babelspec::lab {

// A <figure> of the nodes and links, with the links' first delays. Empty for a network too large to draw.
std::string topology_figure(const Scenario& scenario);

}  // namespace babelspec::lab
