#pragma once

// The source table: the feasibility condition (RFC 8966 section 3.5.1) and its distances (section 3.7.3).

#include "reference/router/node.hpp"

namespace babel {

bool is_feasible(const Node& node, const Destination& destination, RouterId router_id, Seqno seqno,
                 Metric metric);
inline bool is_feasible(const Node& node, const Destination& destination, const Route& route) {
  return is_feasible(node, destination, route.router_id, route.seqno, route.advertised_metric);
}

// For each update with a finite metric that is sent on `interface`.
void maintain_feasibility_distance(Node& node, Destination& destination, const Selection& sent,
                                   const Interface& interface);
void collect_sources(Node& node, Destination& destination);

}  // namespace babel
