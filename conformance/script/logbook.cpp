#include "conformance/script/logbook.hpp"

#include <sstream>

namespace babelspec::script {
namespace {

// The length of the longest end of `earlier` with which `later` starts.
std::size_t overlap(std::string_view earlier, std::string_view later) {
  if (later.starts_with(earlier)) return earlier.size();
  const std::string_view start = later.substr(0, 32);
  for (std::size_t at = earlier.find(start); at < earlier.size(); at = earlier.find(start, at + 1)) {
    if (later.starts_with(earlier.substr(at))) return earlier.size() - at;
  }
  return 0;
}

}  // namespace

void Logbook::note(testbed::Instant now, std::string tail) {
  if (tail == tail_) return;
  octets_ += pieces_.emplace_back(now, tail.substr(overlap(tail_, tail))).second.size();
  tail_ = std::move(tail);
  for (; octets_ > max_octets; pieces_.pop_front()) octets_ -= pieces_.front().second.size();
}

std::vector<std::string> Logbook::lines(testbed::Instant from, testbed::Instant to) const {
  std::stringstream text;
  for (const auto& [time, piece] : pieces_) {
    if (time >= from && time <= to) text << piece;
  }
  std::vector<std::string> found;
  for (std::string line; std::getline(text, line);) {
    if (!line.empty()) found.push_back(line);
  }
  return found;
}

}  // namespace babelspec::script
