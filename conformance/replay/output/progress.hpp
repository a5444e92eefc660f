#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

namespace babelspec::replay {

// Says on standard error how far a long file has been read: in place on a terminal, and otherwise a line now
// and then.
class Progress {
 public:
  // `shares_terminal`: results are printed while the file is read, and must not be drawn over.
  explicit Progress(bool shares_terminal);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  void update(std::uint64_t bytes, std::optional<std::uint64_t> size, std::uint64_t packets);
  void clear();

 private:
  bool silent_;
  bool in_place_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point next_;
};

}  // namespace babelspec::replay
