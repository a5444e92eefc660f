#pragma once

#include <absl/container/btree_map.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <set>
#include <variant>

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
  using Message = std::variant<Ack, RouteRequest, SeqnoRequest>;

  Instant deadline = never;

  bool retract_all = false;
  bool scheduled_hello = false;
  bool extra_hello = false;
  std::set<Address> ihus;
  std::deque<Message> messages;
  std::set<Prefix> retractions_to_acknowledge;
  absl::btree_map<Prefix, UpdateReason> updates;
  std::optional<std::size_t> dump;  // How far a full dump has come in the route table.

  void send_by(Instant time) { deadline = std::min(deadline, time); }

  void add_update(const Prefix& prefix, UpdateReason reason) {
    UpdateReason& queued = updates.try_emplace(prefix, reason).first->second;
    queued = std::max(queued, reason);
  }

  bool empty() const {
    return !retract_all && !scheduled_hello && !extra_hello && ihus.empty() && messages.empty() &&
           retractions_to_acknowledge.empty() && updates.empty() && !dump;
  }
};

}  // namespace babel
