#pragma once

// The data structures of RFC 8967 section 3. The procedures that work on them call only downwards in this
// list:
//
//   authentication       4.3 and 4.4, with packet_counters (RFC 9467)
//   challenges           4.3.1
//   protected_interface  4.2
//   signature            4.1

#include <map>
#include <optional>

#include "reference/mac/authenticator.hpp"
#include "reference/mac/packet_counters.hpp"

namespace babel {

// Section 7 deems 64 random bits enough. A nonce is drawn far more often than an index, and costs less to
// send.
inline constexpr std::size_t own_index_size = 8;
inline constexpr std::size_t own_nonce_size = 16;

// Section 3.2. It is kept apart from the router's neighbour table, which a sender enters only once it is
// authentic.
struct Sender {
  Bytes index;
  std::optional<PacketCounters> counters;
  Instant index_expiry = Instant::min();

  Bytes nonce;
  Instant challenge_expiry = Instant::min();
  std::optional<Instant> waiting_since;  // For its turn to be challenged.
  Instant next_challenge_allowed = Instant::min();
  Instant next_reply_allowed = Instant::min();

  bool has_index(Instant now) const { return now < index_expiry; }
  Instant discard_time() const {
    return std::max({index_expiry, challenge_expiry, next_challenge_allowed, next_reply_allowed});
  }
};

// Section 3.1.
struct ProtectedInterface {
  InterfaceId id = 0;
  MacConfig config;
  Transport& network;
  Random& random;
  Instant now;  // Read once for each event.
  Address own_address;

  Bytes index;
  std::uint32_t counter = 0;
  Instant next_challenge_allowed = Instant::min();
  std::map<Address, Sender> senders;
  MacCounters counters;

  // An index or a nonce that was never used before.
  Bytes fresh(std::size_t size) const;
  void send(Datagram datagram);
};

}  // namespace babel
