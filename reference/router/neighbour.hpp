#pragma once

#include <vector>

#include "reference/router/hello_history.hpp"
#include "reference/router/outbox.hpp"
#include "reference/router/rtt.hpp"

namespace babel {

struct Interface;

// An entry of the neighbour table (RFC 8966 section 3.2.4).
struct Neighbour {
  Interface* interface = nullptr;
  Address address;

  HelloHistory multicast_hellos;
  HelloHistory unicast_hellos;
  Metric txcost = infinity;
  Instant ihu_timer = never;
  Seqno outgoing_hello_seqno;
  Instant unicast_hello_timer = never;
  Instant discard_timer = never;  // Runs until the first Hello; the histories take over from there.
  RttState rtt;

  // As last computed, to tell when they change.
  Metric rxcost = infinity;
  Metric cost = infinity;

  std::uint16_t next_opaque = 0;
  Outbox outbox;

  // Kept by the route table: the slots in which a route through this neighbour is, or once was.
  std::vector<std::uint32_t> route_slots;
  std::size_t route_count = 0;
  std::uint8_t tag = 0;  // A short name, given with the first route. It need not be unique.

  Instant deadline() const {
    return std::min({multicast_hellos.deadline(), unicast_hellos.deadline(), ihu_timer, unicast_hello_timer,
                     discard_timer});
  }
};

}  // namespace babel
