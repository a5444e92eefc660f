#pragma once

#include <absl/container/btree_map.h>
#include <algorithm>
#include <deque>
#include <optional>
#include <set>
#include <variant>

#include "reference/router/slot_set.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// Why an update is due. It decides what split horizon does to it; of two reasons the later one here wins.
enum class UpdateReason : std::uint8_t {
  announcement,  // Split horizon suppresses it.
  correction,    // Split horizon turns it into a retraction, since the link may have heard otherwise.
  reply,         // Split horizon does not apply (RFC 8966 section 3.8.1).
};

// The TLVs that wait for one destination address (section 3.1). Hellos, IHUs and updates are kept as
// intentions and filled in when the packet leaves, so none of them is ever stale.
struct Outbox {
  using Request = std::variant<RouteRequest, SeqnoRequest>;

  Instant deadline = never;

  bool retract_all = false;
  bool scheduled_hello = false;
  bool extra_hello = false;
  std::set<Address> ihus;
  std::deque<Ack> acks;
  std::deque<Request> requests;
  std::set<Prefix> retractions_to_acknowledge;
  absl::btree_map<Prefix, UpdateReason> updates;  // Corrections and replies, which may be urgent.
  SlotSet announcements;                          // Kept apart, so that a flood of them delays neither.
  std::optional<std::size_t> dump;                // How far a full dump has come in the route table.
  bool dump_again = false;                        // Another fell due when that one was already under way.

  void send_by(Instant time) { deadline = std::min(deadline, time); }

  void add_update(const Prefix& prefix, UpdateReason reason) {
    UpdateReason& queued = updates.try_emplace(prefix, reason).first->second;
    queued = std::max(queued, reason);
  }

  void add_dump() {
    if (!dump) dump = 0;
    dump_again = *dump != 0;
  }

  bool empty() const {
    return !retract_all && !scheduled_hello && !extra_hello && ihus.empty() && acks.empty() &&
           requests.empty() && retractions_to_acknowledge.empty() && updates.empty() &&
           announcements.empty() && !dump;
  }
};

}  // namespace babel
