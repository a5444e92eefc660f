#pragma once

// What a scenario asks of its nodes beyond RFC 8966 and RFC 9616.

#include "conformance/lab/scenario.hpp"
#include "conformance/testbed/feature.hpp"

namespace babelspec::lab {

// A run in which a node's target lacks one of these is skipped.
std::vector<testbed::Feature> features_needed(const Scenario& scenario, std::size_t node);

// Turns the scenario's extensions on. The setup has its interfaces and its prefixes.
void add_extensions(const Scenario& scenario, std::size_t node, testbed::Setup& setup);
void set_keys(const Scenario& scenario, const KeyNumbers& keys, testbed::Setup& setup);

}  // namespace babelspec::lab
