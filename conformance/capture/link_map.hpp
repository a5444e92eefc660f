#pragma once

// Tells which link a packet is on. A link may be tapped more than once: at a bridge and at its ports, in one
// section of a file after another, or at both ends.

#include <map>
#include <vector>

#include "conformance/capture/frame.hpp"
#include "reference/wire/types.hpp"

namespace babelspec::capture {

struct Tap {
  std::uint32_t vantage = 0;    // Files that follow one another in time share one.
  std::uint32_t interface = 0;  // Within its section.
  Segment segment;

  friend bool operator==(const Tap&, const Tap&) = default;
  friend auto operator<=>(const Tap&, const Tap&) = default;
};

struct Section {
  std::uint32_t number = 0;   // Each file is at least one.
  std::size_t signature = 0;  // Of the interface's name and type in it.
};

// Equal for two sightings of one packet.
std::uint64_t fingerprint(const babel::Datagram& datagram);

class LinkMap {
 public:
  struct Placement {
    std::uint32_t link = 0;  // They are numbered from 0 as they appear.
    bool copy = false;       // Another interface of the same host has just shown this packet.
  };

  explicit LinkMap(std::size_t max_links) : max_links_(max_links) {}

  // Two taps are known to be on one link. Call this before both have had a packet.
  void join(const Tap& one, const Tap& other);
  // Nothing if the packet needs a link beyond the limit.
  std::optional<Placement> place(const Tap& tap, const Section& section, const ParsedFrame& frame,
                                 babel::Instant time);

  // Two links that keep showing the same packets, but were not seen to be one from the start.
  std::optional<std::pair<std::uint32_t, std::uint32_t>> lookalikes() const;

 private:
  struct Known {
    Tap tap;
    std::uint32_t link = 0;
    Section section;
    babel::Instant last_time;
    bool guessed = false;  // Its first packet was a copy of another tap's.
    std::uint64_t multicast = 0;
    std::uint64_t shared = 0;  // Of those, with another tap.
    std::optional<std::uint32_t> lookalike;
  };
  struct Recent {
    std::uint64_t fingerprint = 0;
    MacAddress sender{};
    babel::Instant time;
    Known* known = nullptr;
  };

  static bool is_twin(const Recent& recent, const Recent& now, const Tap& tap);
  Known* find(const Tap& tap);
  Known* add(const Tap& tap, const Section& section, const Known* twin);
  bool renumber(Known& known);
  Tap first_of(Tap tap) const;

  std::size_t max_links_;
  std::uint32_t links_ = 0;
  std::map<Tap, Known> taps_;
  Known* last_ = nullptr;
  std::map<Tap, Tap> joined_;
  std::map<Tap, std::uint32_t> joined_links_;  // By first_of().
  std::vector<Recent> recent_{256};            // Indexed by the fingerprint.
};

}  // namespace babelspec::capture
