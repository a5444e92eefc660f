#pragma once

#include <span>

#include "reference/router/config.hpp"

namespace babel {

// What filtering adds to the metric of a route learnt on `interface` (RFC 8966 appendix C).
Metric filter_penalty(std::span<const FilterRule> rules, InterfaceId interface, const Prefix& prefix);

}  // namespace babel
