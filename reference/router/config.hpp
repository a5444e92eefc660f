#pragma once

// The defaults are those of RFC 8966 appendix B and RFC 9616 sections 3.3, 4.1 and 4.2.

#include <cstddef>
#include <optional>
#include <vector>

#include "reference/router/environment.hpp"

namespace babel {

struct RttConfig {
  bool timestamps = true;
  Duration rtt_min = std::chrono::milliseconds(10);
  Duration rtt_max = std::chrono::milliseconds(120);
  Metric max_rtt_penalty{150};
  double smoothing = 0.836;                    // The weight of the past. 0 turns smoothing off.
  Duration max_age = std::chrono::minutes(3);  // T

  friend bool operator==(const RttConfig&, const RttConfig&) = default;
};

enum class LinkSensing : std::uint8_t { k_out_of_j, etx };

struct InterfaceConfig {
  Family transport = Family::ipv6;

  Duration hello_interval = std::chrono::seconds(4);
  std::optional<Duration> unicast_hello_interval;  // By default no Unicast Hello is scheduled.
  std::optional<Duration> update_interval;         // By default four Hello intervals, up to 655 s.

  LinkSensing link_sensing = LinkSensing::k_out_of_j;
  int k = 2;
  int j = 3;
  Metric nominal_cost{96};  // Of k-out-of-j. ETX starts at 256.

  bool split_horizon = true;
  // Send IHUs and updates to each neighbour instead of the multicast group.
  bool unicast = false;
  // An extra Multicast Hello is normally a scheduled one sent early, which older routers understand
  // (appendix F). This makes it an unscheduled one.
  bool unscheduled_hellos = false;
  int urgent_copies = 2;  // Section 3.7.2 suggests 3 on wireless links.

  RttConfig rtt;

  friend bool operator==(const InterfaceConfig&, const InterfaceConfig&) = default;
};

// ETX, no split horizon, and three copies of urgent updates.
InterfaceConfig wireless_interface();

// What the system says of an interface. The address of the transport's family is required; routes of the
// other family are announced only if that one is present too, or by v4-via-v6.
struct InterfaceAddresses {
  std::optional<Address> link_local;
  std::optional<Address> ipv4;
  std::uint8_t ipv4_plen = 32;  // IPv4 packets from beyond this network are ignored.
  std::size_t mtu = 1500;
  std::optional<Prefix> ipv4_peer;  // On a point-to-point link, the far end. Its packets count too.

  friend bool operator==(const InterfaceAddresses&, const InterfaceAddresses&) = default;
};

// Appendix C. Adds `penalty` to routes within `prefix`, whatever their source prefix; infinity discards them.
struct FilterRule {
  Prefix prefix;
  Metric penalty = infinity;
  std::optional<InterfaceId> interface;  // By default, any.

  friend bool operator==(const FilterRule&, const FilterRule&) = default;
};

// What would exceed a limit is dropped and counted. Established state is never evicted.
struct Limits {
  std::size_t neighbours = 1024;  // On each interface.
  std::size_t routes = 4'000'000;
  std::size_t sources = 4'000'000;
  std::size_t sources_per_prefix = 256;
  std::size_t pending_requests = 100'000;
  std::size_t queued_replies = 10'000;  // For each neighbour.
};

struct RouterConfig {
  std::optional<RouterId> router_id;  // By default, random.
  std::optional<Seqno> seqno;         // Likewise.

  // The smoothed metric's time constant, in Hello intervals (appendix A.3). 0 turns hysteresis off.
  double hysteresis = 3;
  Duration urgent_timeout = std::chrono::milliseconds(200);
  Duration request_timeout = std::chrono::seconds(2);
  // By default 3 minutes, or as long as the routes that this node announces last, if that is longer.
  std::optional<Duration> source_gc_time;
  Duration pacing = std::chrono::milliseconds(1);  // Between two packets on one interface.

  std::vector<FilterRule> filters;  // The first match decides, after appendix C's own rules.
  Limits limits;

  bool source_specific =
      false;               // RFC 9079, in the families whose source prefixes the forwarding table holds.
  bool v4_via_v6 = false;  // RFC 9229. The forwarding table is then given IPv6 gateways for IPv4 prefixes.
};

// These throw std::invalid_argument, naming the setting.
void validate(const RouterConfig& config);
void validate(const InterfaceConfig& config);

}  // namespace babel
