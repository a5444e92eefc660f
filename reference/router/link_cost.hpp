#pragma once

// RFC 8966 section 3.4.3 and appendix A.2.

#include "reference/router/config.hpp"
#include "reference/router/neighbour.hpp"

namespace babel {

Metric compute_rxcost(const Neighbour& neighbour, const InterfaceConfig& config);
Metric compute_cost(const Neighbour& neighbour, const InterfaceConfig& config);

}  // namespace babel
