#pragma once

#include <string>
#include <vector>

#include "conformance/script/trace.hpp"

namespace babelspec::script {

// Whether something held, with the words that a report needs if it did not.
struct Observation {
  bool held = false;
  std::string expected;
  std::string seen;
  const Heard* evidence = nullptr;  // The TLV that settled it, if one did.

  explicit operator bool() const { return held; }

  // Adds the circumstances to what was expected.
  Observation given(const std::string& circumstances) const {
    return {held, expected + " " + circumstances, seen, evidence};
  }
};

// An observation about one TLV.
inline Observation judged(const Heard& heard, bool held, const std::string& expected) {
  return {held, expected, to_string(heard), &heard};
}

// Thrown to end a case. The runner turns it into the verdict of the same name.
struct Outcome {
  enum Kind : std::uint8_t { fail, warn, inconclusive, skip };

  Kind kind;
  Observation observation;  // For a skip, `expected` is the reason.
};

[[noreturn]] inline void skip(const std::string& reason) {
  throw Outcome{Outcome::skip, {.expected = reason}};
}

// A step that has to work for the case to show anything. Returns its evidence, if any.
inline const Heard* control(const Observation& observation) {
  if (!observation) throw Outcome{Outcome::inconclusive, observation};
  return observation.evidence;
}

}  // namespace babelspec::script
