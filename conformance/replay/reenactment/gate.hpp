#pragma once

// Which packets the real router's authentication let through (RFC 8967 section 4.3), as far as a capture
// tells. A packet gets the benefit of any doubt.

#include <map>

#include "conformance/replay/reenactment/place.hpp"

namespace babelspec::replay {

// What the analysis made of one packet.
struct Credentials {
  bool has_mac = false;  // Or the capture may have cut it off.
  bool counted = false;
  bool replayed = false;
  diagnosis::Verification::Outcome verification{};

  static Credentials of(const Analysis& analysis, const monitor::Packet& packet);
};

class Gate {
 public:
  // `analysis` has reached the end of the capture.
  Gate(const Analysis& analysis, const std::set<monitor::Speaker>& interfaces);

  // Whether the router signs on any link. If not, there is nothing to study, and every packet is admitted.
  bool is_needed() const { return !links_.empty(); }
  // Is to be shown the capture once, in order, before anything is asked.
  void study(const monitor::Packet& packet, const Credentials& credentials);

  bool signs_on(monitor::LinkId link) const { return links_.contains(link); }
  // Whether it signs there, but has shown that it accepts what fails (section 5).
  bool only_signs_on(monitor::LinkId link) const { return signs_on(link) && links_.at(link).lenient; }
  // Whether it signed nothing yet, or nothing any more, when this packet came.
  bool was_open(const monitor::Sighting& sighting) const { return mode_at(sighting) == Mode::open; }
  // Whether the packet has a MAC and a counter, and nothing says that the MAC is wrong for this router.
  bool is_authentic(const monitor::Sighting& sighting, const Credentials& credentials) const;
  bool admits(const monitor::Sighting& sighting, const Credentials& credentials) const;

 private:
  enum class Mode : std::uint8_t { open, signs, signs_with_given_keys };

  struct Link {
    babel::Address own;
    std::map<std::uint64_t, Mode> modes;  // By the frame that showed each.
    bool lenient = false;
  };
  struct Neighbour {
    bool has_other_key = false;
    bool ever_passed = false;
    std::optional<babel::Instant> failing_since;
  };

  Mode mode_at(const monitor::Sighting& sighting) const;
  void study_own(Link& link, const monitor::Packet& packet, const Credentials& credentials);

  std::size_t max_neighbours_;
  std::map<monitor::LinkId, Link> links_;  // Those on which it signs.
  std::map<monitor::Speaker, Neighbour> neighbours_;
};

}  // namespace babelspec::replay
