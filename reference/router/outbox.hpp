#pragma once

#include <absl/container/btree_map.h>
#include <absl/container/btree_set.h>

#include <deque>
#include <optional>

#include "reference/router/storage/route_table.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// Why an update is due. It decides what split horizon does to it; of two reasons the later one here wins.
enum class UpdateReason : std::uint8_t {
  announcement,  // Split horizon suppresses it.
  correction,    // Split horizon turns it into a retraction, since the link may have heard otherwise.
  reply,         // Split horizon does not apply (RFC 8966 section 3.8.1).
};

// The TLVs that wait for one destination address (section 3.1), most pressing first. Hellos, IHUs and
// updates are kept as intentions and filled in when the packet leaves, so none of them is ever stale.
struct Outbox {
  Instant deadline = never;

  bool scheduled_hello = false;
  bool extra_hello = false;
  bool retract_all = false;
  absl::btree_set<Address> ihus;
  std::deque<Ack> acks;
  std::deque<SeqnoRequest> seqno_requests;
  absl::btree_set<Key> retractions_to_acknowledge;
  absl::btree_map<Key, UpdateReason> updates;  // Corrections and replies, which may be urgent.
  absl::btree_set<std::optional<Key>> route_requests;
  absl::btree_set<Key> announcements;
  Key next_announcement;                     // They go in turn, so that none waits for more than one round.
  std::optional<RouteTable::Position> dump;  // How far a full dump has come.
  bool dump_again = false;                   // Another fell due when that one was already under way.

  void send_by(Instant time) { deadline = std::min(deadline, time); }

  void add_update(const Key& key, UpdateReason reason) {
    if (reason == UpdateReason::announcement) {
      announcements.insert(key);
    } else {
      updates[key] = std::max(updates[key], reason);
    }
  }

  void add_dump() {
    if (!dump) dump = 0;
    dump_again = *dump != 0;
  }
};

}  // namespace babel
