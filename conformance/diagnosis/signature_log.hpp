#pragma once

// One speaker's part in RFC 8967: its indices, counters and challenges, and with keys its MACs.

#include <deque>

#include "conformance/diagnosis/diagnosis.hpp"
#include "conformance/diagnosis/verification.hpp"

namespace babelspec::diagnosis {

// How one packet follows from those before it.
struct Succession {
  enum class Counter : std::uint8_t {
    none,  // It has no PC TLV.
    first,
    in_order,
    new_index,
    late,      // A packet that was sent just after it came first. RFC 9467 lets a receiver accept it.
    repeated,  // A copy of the packet with the highest counter.
    stale,     // Long overtaken, so that receivers take it for a replay.
  };

  Counter counter = Counter::none;
  bool challenge_expired = false;
  std::uint16_t counter_offset = 0;   // Of the PC TLV that counts.
  std::uint16_t reply_offset = 0;     // Of a Challenge Reply that answers a request in the capture.
  std::uint64_t previous_frame = 0;   // With the index before, or with the highest counter.
  std::uint64_t challenge_frame = 0;  // Of that request.
};

std::string_view to_string(Succession::Counter counter);  // Such as "new-index".

// The frames in which something was seen.
struct Extent {
  std::uint64_t packets = 0;
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;

  void add(std::uint64_t frame) {
    if (packets++ == 0) first_frame = frame;
    last_frame = frame;
  }
};

class SignatureLog {
 public:
  struct Highest {
    std::uint32_t counter = 0;
    std::uint64_t frame = 0;  // 0 if there has been none.
    babel::Instant time;
  };
  struct Index {
    babel::Bytes value;
    std::uint32_t first_counter = 0;
    std::array<Highest, 2> highest;  // By unicast and by multicast, which a link may reorder (RFC 9467).

    const Highest& top() const {
      return highest[highest[0].frame == 0 ||
                             (highest[1].frame != 0 && highest[1].counter > highest[0].counter)
                         ? 1
                         : 0];
    }
  };

  void follow(const babel::PacketCounter& pc, const monitor::Packet& packet, Succession& succession);
  void follow(const babel::ChallengeRequest& request, const monitor::Packet& packet);
  // A reply that was sent to this speaker. Returns whether it answers one of its requests.
  bool take(const babel::ChallengeReply& reply, const monitor::Packet& packet, Succession& succession);
  void follow(const Verification& verification, const monitor::Packet& packet);

  const Index* index() const { return indices_.empty() ? nullptr : &indices_.front(); }

  std::uint64_t counted = 0;  // Packets with a PC TLV.
  std::uint64_t indices_used = 0;
  Recurrence late;
  std::uint64_t repeated = 0;
  Recurrence stale;

  std::uint64_t challenges = 0;
  std::uint64_t challenges_answered = 0;  // In time.

  std::vector<std::pair<const babel::MacKey*, Extent>> keys;  // In the order of their first use.
  std::vector<const babel::MacKey*> latest_keys;              // Of the last packet that was checked.
  Extent unverified;                                          // No MAC of these is by a given key.
  Recurrence lapses;  // Runs of such packets that lie between two that are verified.

 private:
  struct Challenge {
    babel::Address to;
    babel::Bytes nonce;
    std::uint64_t frame = 0;
    babel::Instant time;
    bool answered = false;
  };

  std::vector<Index> indices_;  // The few latest, latest first.
  std::deque<Challenge> recent_challenges_;
  std::uint64_t lapse_frame_ = 0;
};

}  // namespace babelspec::diagnosis
