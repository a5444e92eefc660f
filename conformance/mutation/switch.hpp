#pragma once

// Every mutant is compiled into one program, and the environment variable MUTANT turns one on.

#include <cstdlib>

namespace mutation {

inline bool on(long number) {
  static const char* const text = std::getenv("MUTANT");
  static const long chosen = text != nullptr ? std::strtol(text, nullptr, 10) : -1;
  return number == chosen;
}

// `a < b` becomes `a << Edge{n} < b`, so that the operands need not be found.
struct Edge {
  long number;
};

template <typename T>
struct Left {
  T value;
  bool moved;

  bool operator<(const auto& right) const { return value < right || (moved && value == right); }
  bool operator<=(const auto& right) const { return moved ? value < right : value <= right; }
  bool operator>(const auto& right) const { return value > right || (moved && value == right); }
  bool operator>=(const auto& right) const { return moved ? value > right : value >= right; }
};

template <typename T>
Left<T> operator<<(T value, Edge edge) {
  return {value, on(edge.number)};
}

}  // namespace mutation
