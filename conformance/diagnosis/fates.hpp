#pragma once

#include <map>

#include "conformance/diagnosis/diagnosis.hpp"

namespace babelspec::diagnosis {

// Packets that are known to have arrived or to be lost, by size.
class Fates {
 public:
  struct Losses {
    std::uint64_t count = 0;
    std::size_t smallest = 0;
    Frames frames;
  };

  void add(bool arrived, std::size_t size, std::uint64_t frame);

  std::uint64_t arrived() const { return arrived_; }
  std::size_t largest_arrived() const { return largest_arrived_; }
  // Of the packets that are larger than `size`.
  Losses lost(std::size_t size = 0) const;

 private:
  std::uint64_t arrived_ = 0;
  std::size_t largest_arrived_ = 0;
  std::map<std::size_t, Losses> lost_;  // By classes of size, so that it stays small.
};

}  // namespace babelspec::diagnosis
