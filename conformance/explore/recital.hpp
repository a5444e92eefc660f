#pragma once

#include "conformance/explore/casebook.hpp"

namespace babelspec::explore {

// A conversation file that has been read.
struct Piece {
  std::filesystem::path file;
  std::string id;  // Of its entry in a report.
  Conversation conversation;
};

// Throws Error at the first mistake.
std::vector<Piece> read_pieces(const std::vector<std::string>& files);

// Plays each, and adds to `report` an entry for each file and each rule. An interruption or an error ends it
// early, and is noted there. Throws NeedsRealClock.
report::Report play(const Job& job, const std::vector<Piece>& pieces, report::Report report);

}  // namespace babelspec::explore
