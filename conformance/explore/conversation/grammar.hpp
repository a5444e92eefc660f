#pragma once

// The words of conversation files, as two tables that reading, writing and the manual's test all follow.

#include <span>
#include <string_view>

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/testbed/feature.hpp"

namespace babelspec::explore {

inline constexpr int format_version = 1;

inline constexpr std::size_t max_file_octets = 1 << 20;
inline constexpr std::size_t max_steps = 2000;
inline constexpr std::size_t max_messages = 100;  // In one step.
inline constexpr std::size_t max_neighbours = 16;
inline constexpr std::size_t max_destinations = 200;
inline constexpr Duration max_waiting = 6h;

enum class Subject : std::uint8_t { script, neighbour, target };

enum class Group : std::uint8_t { setting, script, message, conduct, event, expectation };

struct Phrase {
  Verb verb;
  Subject subject;
  Group group;
  // A word in capitals stands for a neighbour (NAME), a destination (PREFIX) or the field of that name.
  std::string_view words;
  std::vector<Field> options;
  std::optional<Feature> needs;
};

std::span<const Phrase> phrases();
inline const Phrase& phrase_of(Verb verb) { return phrases()[static_cast<std::size_t>(verb)]; }

struct FieldForm {
  enum class Kind : std::uint8_t { number, metric, time, interval, origin, choice, flag };

  Field field;
  std::string_view word;
  Kind kind;
  std::int64_t low = 0;
  std::int64_t high = 0;
  std::vector<std::string_view> choices;
};

std::span<const FieldForm> field_forms();
inline const FieldForm& form_of(Field field) { return field_forms()[static_cast<std::size_t>(field)]; }
// Null unless `word` is the name of a field, in capitals.
const FieldForm* placeholder(std::string_view word);

// Throws Error, which says what would have done.
std::int64_t parse_value(const FieldForm& form, std::string_view text);
std::string print_value(const FieldForm& form, std::int64_t value);

std::vector<std::string_view> words_of(std::string_view text);

}  // namespace babelspec::explore
