#pragma once

#include "reference/router/config.hpp"
#include "reference/router/destination.hpp"
#include "reference/router/neighbour.hpp"
#include "reference/router/small_table.hpp"

namespace babel {

inline constexpr int hellos_per_ihu = 3;  // RFC 8966 appendix B

// The IHU hold time and the route expiry time (appendix B).
constexpr Duration hold_time(Duration interval) { return interval * 7 / 2; }

inline const std::optional<Address>& address_in(Family family, const InterfaceAddresses& addresses) {
  return family == Family::ipv4 ? addresses.ipv4 : addresses.link_local;
}

// An entry of the interface table (section 3.2.3), with its part of the neighbour table.
struct Interface {
  InterfaceId id = 0;
  InterfaceConfig config;
  InterfaceAddresses addresses;
  Instant up_since;

  Seqno hello_seqno;
  int hellos_since_ihu = 0;
  Instant next_dump_allowed = Instant::min();

  // Every event reads these, so they lie together.
  SmallTable<Address, Neighbour, 1> neighbours;
  Instant hello_timer = never;
  Instant update_timer = never;
  Instant next_packet_allowed = Instant::min();
  Outbox outbox;  // For the multicast group.

  const Address& source() const { return *address_in(config.transport, addresses); }
  // Split horizon (section 3.7.4).
  bool hides(const Choice& choice) const { return config.split_horizon && choice.learnt_on(id); }
  Duration ihu_interval() const { return hellos_per_ihu * config.hello_interval; }
  Duration update_interval() const { return config.update_interval.value_or(4 * config.hello_interval); }
};

}  // namespace babel
