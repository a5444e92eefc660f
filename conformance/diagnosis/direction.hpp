#pragma once

#include <memory>

#include "conformance/diagnosis/fates.hpp"
#include "conformance/diagnosis/hello_log.hpp"

namespace babelspec::diagnosis {

// Whether a receiver hears a sender. Only the receiver's IHUs tell: a capture may hold packets that never
// arrived, and lack some that did.
enum class State : std::uint8_t { unknown, up, down };

std::string_view to_string(State state);

// A state, from the frame that showed it until the next spell.
struct Spell {
  State state = State::unknown;
  babel::Instant since;
  std::uint64_t frame = 0;
};

// What a receiver's timestamped IHUs say of the sender's Hellos.
struct Echoes {
  std::uint64_t count = 0;
  std::uint64_t with_hello = 0;
  std::uint64_t of_unseen = 0;  // They echo a Hello that the capture lacks, which therefore arrived.
  std::uint64_t stale = 0;      // They echo a Hello so old that the next one must have been lost.
  Fates fates;  // Of the packets that held the Hellos. An IHU that was buffered feigns a loss now and then.
  Recurrence lost;  // Those that no buffering accounts for.
  std::uint64_t judged_frame = 0;
};

// One direction of a pair of neighbours.
class Direction {
 public:
  static constexpr std::size_t max_spells = 16;

  // An IHU of the receiver's about the sender.
  void take(const babel::Ihu& ihu, const monitor::Packet& packet);
  // A Hello of the receiver's shows that it has been running for `witnessed` longer.
  void wait(babel::Duration witnessed, babel::Duration patience, const monitor::Packet& packet);
  // One of the two has started afresh, or the receiver has fallen silent.
  void forget(const monitor::Packet& packet);

  State state() const { return spells_.empty() ? State::unknown : spells_.back().state; }
  // The first and the latest; `spells_left_out()` lie after the first half.
  const std::vector<Spell>& spells() const { return spells_; }
  std::uint64_t spells_left_out() const { return spells_left_out_; }
  bool was_ever_up() const { return lowest_rxcost.finite(); }

  std::uint64_t ihus = 0;
  std::uint64_t last_ihu_frame = 0;
  babel::Instant last_ihu_time;
  babel::Duration ihu_interval{};
  std::optional<babel::Metric> rxcost;
  babel::Metric lowest_rxcost = babel::infinity;
  std::uint64_t rxcost_rises = 0;  // From one finite value to another, as ETX answers loss.
  Frames rise_frames;

  Recurrence outages;           // From up to down.
  babel::Duration time_down{};  // In those that have ended.
  Spell longest_outage;
  babel::Duration longest_outage_lasted{};

  Echoes echoes;
  Recurrence challenges;                 // The receiver's, to the sender (RFC 8967).
  std::int64_t challenges_while_up = 0;  // Their count when this direction was last known to work.
  std::uint64_t replies = 0;             // The sender's.
  std::unique_ptr<HelloLog> unicast_hellos;

 private:
  void enter(State state, const monitor::Packet& packet);
  void end_outage(babel::Instant now);

  std::vector<Spell> spells_;
  std::uint64_t spells_left_out_ = 0;
  babel::Duration waited_{};  // For a finite IHU.
  bool in_outage_ = false;
};

}  // namespace babelspec::diagnosis
