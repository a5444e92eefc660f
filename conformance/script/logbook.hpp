#pragma once

#include <deque>
#include <string>
#include <vector>

#include "conformance/testbed/vocabulary.hpp"

namespace babelspec::script {

// When the target printed what. Only the latest part of a long log is kept.
class Logbook {
 public:
  static constexpr std::size_t max_octets = 1 << 20;

  // `tail` is the end of all that has been printed by `now`.
  void note(testbed::Instant now, std::string tail);
  std::vector<std::string> lines(testbed::Instant from, testbed::Instant to) const;

 private:
  std::string tail_;
  std::deque<std::pair<testbed::Instant, std::string>> pieces_;
  std::size_t octets_ = 0;
};

}  // namespace babelspec::script
