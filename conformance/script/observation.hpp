#pragma once

#include <string>
#include <vector>

#include "conformance/requirements/catalogue.hpp"
#include "conformance/script/basics.hpp"
#include "conformance/script/trace.hpp"
#include "conformance/testbed/feature.hpp"

namespace babelspec::script {

// Whether something held, with the words that a report needs if it did not.
struct Observation {
  bool held = false;
  std::string expected;
  std::string seen;
  const Heard* evidence = nullptr;  // The TLV that settled it, if one did.
  std::optional<Prefix> subject;    // Tells which of several like stimuli it is about.
  bool measured = false;            // `seen` is a figure, which the case may have read from a TLV.
  std::string_view requirement;
  std::string hint;            // What the target's author could do about it.
  std::optional<Basic> basic;  // As a control, it cannot hold without this.

  explicit operator bool() const { return held; }

  // Adds the circumstances to what was expected.
  Observation given(const std::string& circumstances) const {
    Observation result = *this;
    result.expected += " " + circumstances;
    return result;
  }

  // Names the requirement that is at stake, where that is not the foremost of those that the case covers.
  Observation under(std::string_view id) const {
    Observation result = *this;
    result.requirement = id;
    return result;
  }
};

// An observation about one TLV.
inline Observation judged(const Heard& heard, bool held, const std::string& expected) {
  const auto* update = std::get_if<Update>(&heard.tlv.body);
  return {held, expected, to_string(heard), &heard, update != nullptr ? update->prefix : std::nullopt};
}

// Thrown to end a case. The runner turns it into the verdict of the same name.
struct Outcome {
  enum Kind : std::uint8_t { fail, warn, inconclusive, skip };

  Kind kind;
  Observation observation;  // For a skip, `expected` is the reason.
  const requirements::Requirement* broken = nullptr;
  std::string second_reading;  // Why it is only a warning, if that requirement binds.
};

[[noreturn]] inline void skip(const std::string& reason) {
  throw Outcome{Outcome::skip, {.expected = reason}};
}

[[noreturn]] inline void skip_without(Feature feature) {
  skip("the target does not support " + std::string(name_of(feature).description) + " (\"" +
       std::string(name_of(feature).key) + "\")");
}

// A step that has to work for the case to show anything. Returns its evidence, if any.
inline const Heard* control(const Observation& observation) {
  if (!observation) throw Outcome{Outcome::inconclusive, observation};
  return observation.evidence;
}

}  // namespace babelspec::script
