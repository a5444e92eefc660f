#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace babelspec::replay {

// Something that the user should know about the capture or how it was read.
struct Note {
  std::string text;
  bool incomplete = false;  // Part of the Babel traffic went unanalysed.
};

inline bool is_complete(const std::vector<Note>& notes) {
  return std::ranges::none_of(notes, &Note::incomplete);
}

// "1 packet", "2 packets".
inline std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace babelspec::replay
