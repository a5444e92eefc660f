#pragma once

// The things that can happen next in a generated conversation. Each writes a step, or a few.

#include <span>

#include "conformance/explore/search/world.hpp"

namespace babelspec::explore {

struct Move {
  void (*make)(World&);
  int weight;
  // The share of conversations that have it at all, in percent. One that upsets much is left out of most, so
  // that the others get the calm that they need.
  int share;
};

std::span<const Move> route_moves();    // Updates and requests.
std::span<const Move> network_moves();  // Neighbours' conduct, the links, and events.

// These two set the scene.
void choose_manners(World& world);
void announce_all(World& world);

}  // namespace babelspec::explore
