#pragma once

#include <unistd.h>

#include <chrono>
#include <cstddef>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// A line that redraws itself as cases finish, and is erased on destruction. Where `descriptor` is no
// terminal, a whole line is written once in each `period` instead. Any thread may call it. A `total` of 0 is
// unknown.
class Progress {
 public:
  Progress(std::string label, std::size_t total, int descriptor = STDERR_FILENO,
           std::chrono::milliseconds period = std::chrono::seconds(20));
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void finished(const CaseResult& result);
  // For a caller that does its own counting.
  void show(std::size_t done, std::size_t failed, std::string_view latest);

 private:
  std::string tally() const;
  void write_lines(const std::stop_token& stop, std::chrono::milliseconds period);
  void write(std::string_view bytes) const;
  void draw(std::string_view latest) const;
  void replace_line(std::string_view text) const;

  std::mutex mutex_;
  std::string label_;
  std::size_t total_;
  std::size_t done_ = 0;
  std::size_t failed_ = 0;
  int descriptor_;
  bool visible_;
  std::jthread line_writer_;
};

}  // namespace babelspec::report
