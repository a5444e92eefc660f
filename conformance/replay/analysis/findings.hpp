#pragma once

#include <map>

#include "conformance/monitor/monitor.hpp"

namespace babelspec::replay {

// Every breach of one rule by one speaker.
struct Breaches {
  static constexpr std::size_t max_frames = 10;

  monitor::Finding first;
  babel::Duration when{};  // Of the first, since the capture began.
  std::uint64_t count = 0;
  std::vector<std::uint64_t> frames;  // The first few.
  bool more_frames = false;

  bool is_failure() const { return info(first.rule).level == monitor::Level::must; }
};

// Groups a monitor's findings by speaker and rule.
class FindingBook {
 public:
  explicit FindingBook(std::size_t max_groups) : max_groups_(max_groups) {}

  void add(const monitor::Finding& finding, babel::Duration when);

  // Failures first, then by first frame. The counts are the monitor's, which knows of every breach.
  std::vector<Breaches> sorted(const monitor::Monitor& monitor) const;
  std::uint64_t dropped() const { return dropped_; }

 private:
  std::size_t max_groups_;
  std::map<std::pair<monitor::Speaker, monitor::Rule>, Breaches> groups_;
  std::uint64_t dropped_ = 0;
};

}  // namespace babelspec::replay
