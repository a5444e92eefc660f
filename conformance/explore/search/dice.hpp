#pragma once

#include <initializer_list>
#include <iterator>

#include "reference/router/environment.hpp"

namespace babelspec::explore {

// The standard distributions differ between libraries, and a seed has to mean the same everywhere.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  int below(std::size_t count) { return static_cast<int>(random_.next() % count); }
  bool chance(int percent) { return below(100) < percent; }

  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(choices.size())];
  }
  const auto& among(const auto& choices) { return *std::next(choices.begin(), below(choices.size())); }

 private:
  babel::SeededRandom random_;
};

}  // namespace babelspec::explore
