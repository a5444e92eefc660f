#pragma once

// The few neighbours, prefixes and sources of one generated conversation, and the steps written so far.

#include <set>

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/explore/search/dice.hpp"
#include "conformance/script/mode.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::explore {

using Fields = std::map<Field, std::int64_t>;

struct World {
  struct Neighbour {
    std::string name;
    int link = 0;
    int cost = 96;
    std::map<Destination, Fields> routes;  // Its last Update for each.
  };

  // Chooses the cast, and writes the settings and the neighbours' first steps.
  World(const Target& its_target, ClockKind clock, std::uint64_t seed);

  void write(const Neighbour& neighbour, Verb verb, Fields fields = {},
             std::optional<Destination> destination = {});
  void write(Verb verb, Fields fields = {}, std::optional<Destination> destination = {});
  void wait(Duration time);

  // Most steps are about the same destination as the one before, so that they collide.
  Destination subject();
  Neighbour& anyone();
  // The last neighbour seldom has routes, so that split horizon hides nothing from it.
  Neighbour& speaker();
  // One that has a route to the destination, if any has.
  Neighbour& holder(const Destination& destination);

  const Target& target;
  Dice dice;
  Conversation steps;
  std::optional<script::Mode> mode;
  LinkKind kind = LinkKind::ethernet;
  bool v4_via_v6 = false;
  bool redistributes = false;
  std::vector<Neighbour> neighbours;
  std::vector<Destination> destinations;
  std::vector<Destination> originated;
  std::set<Destination> static_routes;
  std::map<std::int64_t, Seqno> seqnos;  // The newest of each origin.

 private:
  void choose_settings(ClockKind clock);
  void choose_destinations();
  void choose_neighbours();

  Destination subject_;
};

}  // namespace babelspec::explore
