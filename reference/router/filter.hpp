#pragma once

// Route filtering (RFC 8966 appendix C).

#include <span>

#include "reference/router/config.hpp"

namespace babel {

// Whether the prefix is one of those that every router discards.
bool is_never_routed(const Prefix& prefix);

// What the user's rules add to the metric of a route learnt on `interface`.
Metric filter_penalty(std::span<const FilterRule> rules, InterfaceId interface, const Prefix& prefix);

}  // namespace babel
