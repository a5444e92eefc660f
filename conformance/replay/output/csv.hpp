#pragma once

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/replay/output/output.hpp"

namespace babelspec::replay {

// One row for each sample of one of the two figures, which are never mixed.
class SampleCsv {
 public:
  enum class Figure : std::uint8_t { link_rtt, capture_rtt };

  SampleCsv(const std::string& path, Figure figure);

  // The samples of the packet that `analysis` has just taken in.
  void add(const Analysis& analysis, const monitor::Packet& packet);
  Output& output() { return out_; }

 private:
  Output out_;
  Figure figure_;
};

}  // namespace babelspec::replay
