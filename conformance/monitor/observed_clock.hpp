#pragma once

#include <optional>
#include <vector>

#include "conformance/monitor/hello_counters.hpp"
#include "reference/wire/tlv.hpp"

namespace babelspec::monitor {

// A Hello's timestamp, and where and when it was seen.
struct Stamp {
  std::uint64_t frame = 0;
  babel::Instant time;
  babel::Timestamp value;
};

// A speaker's clock, as its Hellos show it against the capture's.
class ObservedClock {
 public:
  ObservedClock(const Stamp& first, const babel::Hello& hello);

  // Returns false, and changes nothing, for a second sighting of a recent Hello.
  bool add(const Stamp& stamp, const babel::Hello& hello);

  const Stamp& last() const { return last_; }
  const Stamp* find(babel::Timestamp value) const;
  // When a packet that left at this reading of the clock would have been seen.
  babel::Instant when(babel::Timestamp value) const { return last_.time + (value - last_.value); }

  // The first Hello after the latest step. A sudden change of delay looks the same as a step.
  const std::optional<Stamp>& step() const { return step_; }
  // The smallest step that would be noticed.
  babel::Duration resolution() const;
  // Whether the Hellos come from several interfaces with one address.
  bool shared() const { return counters_.several(); }

 private:
  static constexpr std::size_t max_recent = 32;

  Stamp last_;
  std::vector<Stamp> recent_;  // A ring.
  std::size_t added_ = 1;
  std::optional<Stamp> step_;
  std::optional<babel::Seqno> seqno_;
  HelloCounters counters_;
  babel::Duration jitter_{};
};

}  // namespace babelspec::monitor
