#pragma once

// What the wire shows of the link between the target and one neighbour (RFC 8966 section 3.4).

#include "conformance/explore/model/timing.hpp"

namespace babelspec::explore {

using Words = std::vector<const Word*>;

// The last of `words`, which are in order, that is not after `time`. Null if there is none.
const Word* last_by(const Words& words, Instant time);
std::span<const Word* const> during(const Words& words, Span span);

// From `time` on, any smoothing of the samples so far gives an RTT within these.
struct RttBounds {
  Instant time;
  Duration low;
  Duration high;
};

struct Adjacency : Record::Neighbour {
  Adjacency(const Record::Neighbour& neighbour, const Record& record, const Timing& timing);

  bool sent(const Word& word) const { return word.link == link && word.source == address; }
  bool hears(const Word& word) const {
    return word.link == link && (word.addressee.is_multicast() || word.addressee == address);
  }

  Words given;        // All that it sent.
  Words ihus;         // Its IHUs for the target.
  Words target_ihus;  // The target's for it.

  Spans heeded;    // The target surely reads its packets.
  Spans regular;   // Besides, its Hellos come in sequence and in time.
  Spans flawless;  // The last 16 did, so that no algorithm has a loss to count.
  Spans surely_up;
  Spans maybe_up;
  std::vector<RttBounds> rtts;  // In order.
};

std::vector<RttBounds> rtt_bounds(const Adjacency& neighbour, const Record& record);

}  // namespace babelspec::explore
