#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "conformance/diagnosis/diagnosis.hpp"

namespace babelspec::replay {

// Something that the user should know about the capture or how it was read.
struct Note {
  std::string text;
  bool incomplete = false;  // Part of the Babel traffic went unanalysed.
};

inline bool is_complete(const std::vector<Note>& notes) {
  return std::ranges::none_of(notes, &Note::incomplete);
}

using diagnosis::counted;

}  // namespace babelspec::replay
