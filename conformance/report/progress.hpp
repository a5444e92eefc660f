#pragma once

#include <unistd.h>

#include <cstddef>
#include <mutex>
#include <string>
#include <string_view>

#include "conformance/report/report.hpp"

namespace babelspec::report {

// A line that redraws itself as cases finish, and is erased on destruction. It writes nothing unless
// `descriptor` is a terminal. Any thread may call it.
class Progress {
 public:
  Progress(std::string label, std::size_t total, int descriptor = STDERR_FILENO);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void finished(const CaseResult& result);

 private:
  void draw(std::string_view latest) const;
  void replace_line(std::string_view text) const;

  std::mutex mutex_;
  std::string label_;
  std::size_t total_;
  std::size_t done_ = 0;
  std::size_t failed_ = 0;
  int descriptor_;
  bool visible_;
};

}  // namespace babelspec::report
