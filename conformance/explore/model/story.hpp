#pragma once

// What the target was told of one destination, what it said of it, and so which routes it may or must have.

#include <deque>
#include <set>

#include "conformance/explore/model/source.hpp"

namespace babelspec::explore {

// A route as one neighbour offered it, however often.
struct Offer {
  const Adjacency* neighbour = nullptr;
  RouterId router_id;
  Distance distance;
  Address next_hop;
  Words words;
  bool may_overflow = false;  // Its link may cost so much that its metric is infinite.
  bool acceptable = false;    // A router has no cause to refuse it, and its metric stays finite.

  // Each of these is within the one before.
  Spans maybe_latest;     // Nothing has replaced it for certain.
  Spans maybe_unexpired;  // Its hold time may not be over.
  Spans maybe_alive;      // Its link may be up.
  Spans maybe_usable;     // It may be feasible.

  Spans fresh;       // It is its neighbour's last word, and its Interval is not over.
  Spans unfeasible;  // Surely, whether or not the target has it.
  Spans usable;      // The target surely has it, and it is feasible and finite.
  Spans stuck;       // The target surely has it, and it is unfeasible.

  bool backs(const Update& update) const {
    return update.router_id == router_id && update.seqno == distance.seqno && update.metric > distance.metric;
  }
};

struct Story {
  Destination destination;
  Words given;           // Updates for it, wildcard retractions included.
  Words updates;         // Likewise, the target's.
  Words requests_given;  // Route Requests and Seqno Requests.
  Words requests_said;

  Origination own;
  std::deque<Offer> offers;
  std::map<RouterId, Source> sources;
  Spans reachable;        // Some offer is usable.
  Spans maybe_reachable;  // Some offer may be.

  // Appendix C lets a router refuse any destination. These are the ones that routers do refuse.
  bool is_often_filtered() const { return destination.prefix.plen == 0; }
  // The times at which a route that was learnt on `link` may be selected, so that split horizon may hide it.
  Spans maybe_learnt_on(std::size_t link) const;
  // The offers that may be usable at some time of `span`.
  std::vector<const Offer*> candidates(Span span) const;
  // Whether the same offers may be usable throughout `span`.
  bool is_calm(Span span) const;
};

template <typename Body>
std::optional<Destination> destination_of(const Body& body) {
  return body.prefix ? std::optional(Destination{*body.prefix, body.source_prefix}) : std::nullopt;
}

}  // namespace babelspec::explore
