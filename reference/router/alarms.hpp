#pragma once

#include <absl/container/inlined_vector.h>

#include <cstddef>
#include <vector>

#include "reference/wire/types.hpp"

namespace babel {

// One time for each slot of a table, and which is earliest. It is a tournament: level 0 holds the times,
// and each entry above is the earliest of eight below. That takes nine bytes a slot, and unlike a heap
// leaves nothing stale behind when a time changes.
class Alarms {
 public:
  // The new slot's time is `never`.
  void add_slot();

  const Instant& time(std::size_t slot) const { return levels_.front()[slot]; }

  void set(std::size_t slot, Instant time);

  Instant earliest() const { return earliest_; }
  std::size_t earliest_slot() const;

 private:
  static constexpr std::size_t fan_out = 8;

  Instant earliest_ = never;
  std::size_t slots_ = 0;
  // Each is padded to whole groups, and the last has one group.
  absl::InlinedVector<std::vector<Instant>, 4> levels_{std::vector<Instant>(fan_out, never)};
};

}  // namespace babel
