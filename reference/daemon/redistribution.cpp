#include "reference/daemon/redistribution.hpp"

#include "reference/router/filter.hpp"

namespace babelspec::daemon {

babel::Metric redistributed_metric(std::span<const RedistributionRule> rules, const KernelRoute& route) {
  if (!route.in_use || babel::is_never_routed(route.prefix)) return babel::infinity;
  for (const RedistributionRule& rule : rules) {
    const bool source_matches = rule.source ? rule.source->covers(route.pair().source) : !route.source;
    if (source_matches && rule.prefix.covers(route.prefix) && route.prefix.plen >= rule.min_length &&
        route.prefix.plen <= rule.max_length && route.table == rule.table &&
        route.protocol == rule.protocol.value_or(route.protocol)) {
      return rule.metric;
    }
  }
  return babel::infinity;
}

}  // namespace babelspec::daemon
