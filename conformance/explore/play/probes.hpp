#pragma once

#include <set>

#include "conformance/explore/conversation/conversation.hpp"

namespace babelspec::explore {

// A packet that shows the forwarding table's entry for one destination.
struct Probe {
  Address destination;
  std::optional<Address> source;
  std::vector<Destination> matches;  // That one first, then those that the packet would fall through to.
};

// One for each of `destinations` that the others do not wholly cover.
std::map<Destination, Probe> probes_for(const std::set<Destination>& destinations);

}  // namespace babelspec::explore
