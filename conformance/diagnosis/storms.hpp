#pragma once

#include <unordered_map>

#include "conformance/diagnosis/diagnosis.hpp"

namespace babelspec::diagnosis {

// Finds speakers that send far more Updates and requests than their routes account for.
class Storms {
 public:
  static constexpr babel::Duration window = std::chrono::seconds(10);

  struct Window {
    babel::Instant start;
    std::uint64_t packets = 0;
    std::uint64_t updates = 0;
    std::uint64_t requests = 0;
    Frames frames;
  };
  struct Chatter {
    std::uint64_t routes = 0;
    babel::Duration update_interval = window;
    Window now;
    bool stormy_before = false;  // In the window before this one.
    Window worst;                // Of a storm; empty if there was none.
  };

  explicit Storms(std::size_t max_speakers) : max_speakers_(max_speakers) {}

  // `new_routes` is the number of destinations that the sender names for the first time.
  void observe(const monitor::Packet& packet, std::size_t new_routes);

  const std::unordered_map<monitor::Speaker, Chatter>& speakers() const { return speakers_; }

 private:
  std::size_t max_speakers_;
  std::unordered_map<monitor::Speaker, Chatter> speakers_;
};

}  // namespace babelspec::diagnosis
