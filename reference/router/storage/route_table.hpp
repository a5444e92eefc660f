#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <optional>
#include <vector>

#include "reference/router/destination.hpp"

namespace babel {

// Stores the route table and the source table. It knows no rule of the protocol.
// A destination keeps its address, and its position in every walk, until it is erased.
class RouteTable {
 public:
  using Position = std::uint32_t;  // The first is 0.

  RouteTable();
  RouteTable(RouteTable&&) noexcept;
  ~RouteTable();

  struct Sizes {
    std::size_t destinations = 0;
    std::size_t routes = 0;
    std::size_t sources = 0;
  };
  const Sizes& sizes() const { return sizes_; }

  Destination* find(const Key& key) const;
  // Those that cover it, and have its source prefix or none.
  std::vector<Destination*> find_shorter(const Key& key) const;

  Destination& find_or_add(const Key& key);
  Route& add_route(Destination& destination, Neighbour& neighbour);
  void add_source(Destination& destination, const Source& source);

  void erase(Destination& destination);  // It has no route and no source.
  void erase_routes(Destination& destination, absl::FunctionRef<bool(const Route&)> doomed);
  void erase_sources(Destination& destination, absl::FunctionRef<bool(const Source&)> doomed);

  // These two are copies, so the table may change while they are walked.
  std::vector<Destination*> all() const;
  std::vector<Destination*> via(const Neighbour& neighbour) const;
  // Visits from `first` on until `visit` returns false, and returns the position at which it did.
  std::optional<Position> walk(Position first, absl::FunctionRef<bool(Destination&)> visit) const;

  // Timers are put off far more often than they fire, so a destination may be woken before any is due.
  // Whoever takes a destination looks at its timers, and asks again.
  void wake_by(Destination& destination, Instant time);
  Instant next_timer() const;
  Destination* take_due(Instant now);

 private:
  struct Indices;

  std::unique_ptr<Indices> indices_;
  Sizes sizes_;
};

}  // namespace babel
