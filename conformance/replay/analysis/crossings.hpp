#pragma once

// Follows each packet of a link that was captured in several places, to the others or to its loss.

#include <deque>
#include <set>

#include "conformance/capture_file/merger.hpp"
#include "conformance/diagnosis/neighbourhood.hpp"

namespace babelspec::replay {

class Crossings {
 public:
  static constexpr babel::Duration longest_trip = std::chrono::seconds(3);
  static constexpr std::size_t max_under_way = 65536;

  explicit Crossings(const capture::Merger& merger) : merger_(merger) {}

  // Returns whether the packet is new, and not one that another vantage has shown.
  bool add(const monitor::Packet& packet, std::uint32_t vantage);
  // The next packet whose fate is settled by `now`.
  std::optional<diagnosis::Crossing> take(babel::Instant now);

  bool has_several_vantages(monitor::LinkId link) const {
    return link < vantages_.size() && vantages_[link].size() > 1;
  }

 private:
  struct UnderWay {
    diagnosis::Crossing crossing;
    std::uint64_t key = 0;
    babel::Instant time;
  };

  const capture::Merger& merger_;
  std::deque<UnderWay> under_way_;
  std::multimap<std::uint64_t, UnderWay*> by_key_;  // Packets that are alike stay in order.
  std::vector<std::set<std::uint32_t>> vantages_;   // By link.
};

}  // namespace babelspec::replay
