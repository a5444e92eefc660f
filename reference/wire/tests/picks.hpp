#pragma once

// Random values for use inside a RapidCheck property. Each shrinks towards its first or lowest choice.

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "reference/wire/types.hpp"

namespace babel::test {

// Uniform, with both ends included.
inline std::int64_t pick(std::int64_t low, std::int64_t high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

inline Duration pick(Duration low, Duration high) { return Duration(pick(low.count(), high.count())); }

inline std::size_t pick_size(std::int64_t low, std::int64_t high) {
  return static_cast<std::size_t>(pick(low, high));
}

inline bool pick_flag() { return pick(0, 1) == 1; }

template <typename T>
T pick_from(std::initializer_list<T> choices) {
  return choices.begin()[pick_size(0, std::ssize(choices) - 1)];
}

// Any value of an unsigned type, but half of the time one near where it wraps or changes sign.
template <typename T>
T pick_any() {
  constexpr std::int64_t period = std::int64_t{1} << 8 * sizeof(T);
  return static_cast<T>(pick_flag() ? pick(0, period - 1) : pick(0, 1) * period / 2 + pick(-3, 3));
}

// A list of what `make` returns. It grows from one trial to the next, and shrinks by losing elements.
template <typename Make>
auto pick_list(const Make& make, double scale = 1) {
  const auto element = rc::gen::exec(make);
  return *rc::gen::scale(scale, rc::gen::container<std::vector<decltype(make())>>(element));
}

}  // namespace babel::test
