#pragma once

#include <absl/container/inlined_vector.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace babel {

// Slots of the route table, a bit for each. They are served in turn, so none waits for more than one round.
class SlotSet {
 public:
  bool empty() const { return size_ == 0; }

  void insert(std::size_t slot) {
    if (slot / width >= words_.size()) words_.resize(slot / width + 1);
    size_ += !contains(slot);
    words_[slot / width] |= bit(slot);
  }

  void erase(std::size_t slot) {
    if (empty() || !contains(slot)) return;
    words_[slot / width] &= ~bit(slot);
    --size_;
  }

  // The slots whose turn is next, `count` at most.
  template <std::size_t count>
  absl::InlinedVector<std::uint32_t, count> next() const {
    absl::InlinedVector<std::uint32_t, count> slots;
    for (std::size_t from = turn_; slots.size() < std::min(count, size_);) {
      if (from / width >= words_.size()) from = 0;
      if (const Word rest = words_[from / width] >> from % width; rest != 0) {
        from += std::countr_zero(rest);
        slots.push_back(static_cast<std::uint32_t>(from++));
      } else {
        from += width - from % width;
      }
    }
    return slots;
  }

  // Erases the slot, and passes the turn to those after it.
  void served(std::size_t slot) {
    erase(slot);
    turn_ = empty() ? 0 : slot + 1;
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t width = 64;

  static Word bit(std::size_t slot) { return Word{1} << slot % width; }
  bool contains(std::size_t slot) const {
    return slot / width < words_.size() && (words_[slot / width] & bit(slot)) != 0;
  }

  std::vector<Word> words_;
  std::size_t size_ = 0;
  std::size_t turn_ = 0;
};

}  // namespace babel
