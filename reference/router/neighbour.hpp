#pragma once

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

  Instant deadline() const {
    return std::min({multicast_hellos.deadline(), unicast_hellos.deadline(), ihu_timer, unicast_hello_timer,
                     discard_timer});
  }
};

}  // namespace babel
