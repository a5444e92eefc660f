#include "reference/router/link_cost.hpp"

namespace babel {
namespace {

constexpr int etx_unit = 256;
constexpr int etx_window = 6;

}  // namespace

Metric compute_rxcost(const Neighbour& neighbour, const InterfaceConfig& config) {
  if (config.link_sensing == LinkSensing::etx) {
    const int received = neighbour.multicast_hellos.received_of_last(etx_window);
    return received == 0 ? infinity : Metric::saturating(etx_unit * etx_window / received);
  }
  const auto up = [&](const HelloHistory& history) { return history.received_of_last(config.j) >= config.k; };
  return up(neighbour.multicast_hellos) || up(neighbour.unicast_hellos) ? config.nominal_cost : infinity;
}

Metric compute_cost(const Neighbour& neighbour, const InterfaceConfig& config) {
  const Metric rxcost = compute_rxcost(neighbour, config);
  if (!rxcost.finite() || !neighbour.txcost.finite()) return infinity;

  const std::int64_t txcost = neighbour.txcost.value;
  // A neighbour may claim a txcost of 0, but the cost has to be positive.
  const Metric nominal =
      Metric::saturating(config.link_sensing == LinkSensing::etx
                             ? std::max<std::int64_t>(txcost, etx_unit) * rxcost.value / etx_unit
                             : std::max<std::int64_t>(txcost, 1));
  return nominal + rtt_penalty(neighbour.rtt.smoothed().value_or(Duration::zero()), config.rtt);
}

}  // namespace babel
