#pragma once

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

  Instant earliest() const { return levels_.back().front(); }
  std::size_t earliest_slot() const;

 private:
  static constexpr std::size_t fan_out = 8;

  std::size_t slots_ = 0;
  // The last level has one entry. The others are padded to whole groups.
  std::vector<std::vector<Instant>> levels_{std::vector<Instant>(fan_out, never), {never}};
};

}  // namespace babel
