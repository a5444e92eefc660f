#pragma once

// Snapshots of the router's tables.

#include <cstdint>
#include <optional>

#include "reference/router/environment.hpp"

namespace babel {

struct NeighbourStatus {
  InterfaceId interface = 0;
  Address address;
  std::uint16_t multicast_history = 0;  // The latest Hello is the lowest bit.
  std::uint16_t unicast_history = 0;
  Metric rxcost;
  Metric txcost;
  Metric cost;  // With the RTT penalty.
  std::optional<Duration> last_rtt;
  std::optional<Duration> smoothed_rtt;
  std::uint64_t rtt_samples = 0;
};

struct RouteStatus {
  Prefix prefix;
  RouterId router_id;
  Seqno seqno;
  Metric advertised_metric;
  Metric metric;
  std::optional<Gateway> gateway;  // Absent for a route that this node originates.
  bool feasible = false;
  bool selected = false;
  bool refused = false;                 // It would be selected, but the forwarding table does not take it.
  std::optional<Prefix> source_prefix;  // Of a source-specific route.
};

// The drops are those that Limits caused.
struct Counters {
  std::uint64_t packets_received = 0;
  std::uint64_t packets_ignored = 0;
  std::uint64_t packets_sent = 0;
  std::uint64_t tlvs_ignored = 0;
  std::uint64_t neighbours_dropped = 0;
  std::uint64_t routes_dropped = 0;
  std::uint64_t sources_dropped = 0;
  std::uint64_t requests_dropped = 0;
  std::uint64_t replies_dropped = 0;
};

}  // namespace babel
