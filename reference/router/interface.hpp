#pragma once

#include <map>

#include "reference/router/config.hpp"
#include "reference/router/neighbour.hpp"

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
  std::optional<Address> lost_address;  // Of the family that is not the transport's.
  Instant up_since;

  Seqno hello_seqno;
  int hellos_since_ihu = 0;
  Instant next_dump_allowed = Instant::min();
  Instant old_routes_expire = Instant::min();   // Those announced before the Update interval last changed.
  absl::btree_set<Key> replied_across_horizon;  // Since the last periodic update.

  std::map<Address, Neighbour> neighbours;
  Instant hello_timer = never;
  Instant update_timer = never;
  Instant next_packet_allowed = Instant::min();
  Outbox outbox;  // For the multicast group.

  const Address& source() const { return *address_in(config.transport, addresses); }
  Duration ihu_interval() const { return hellos_per_ihu * config.hello_interval; }
  Duration update_interval() const {
    return config.update_interval.value_or(
        std::min<Duration>(4 * config.hello_interval, std::chrono::seconds(655)));
  }
  // By when the neighbours have expired every route that was announced to them up to `now`.
  Instant routes_expire(Instant now) const {
    return std::max(now + hold_time(update_interval()), old_routes_expire);
  }
};

}  // namespace babel
