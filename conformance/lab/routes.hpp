#pragma once

#include "conformance/lab/result.hpp"

namespace babelspec::lab {

// The network as it is now: its links, which nodes run, and the link by which each node forwards to each
// prefix. It is kept up to date from the nodes' forwarding tables.
class Routes {
 public:
  using Hop = std::optional<std::uint16_t>;

  explicit Routes(const Scenario& scenario);

  std::vector<LinkSpec> links;
  std::vector<bool> running;

  std::span<const Family> families() const { return families_; }
  Hop hop(const RouteKey& route) const { return hops_[position(route)]; }
  void set_hop(const RouteKey& route, Hop hop) { hops_[position(route)] = hop; }

  // Ends where the packet is delivered, meets a dead link or a node with no route, or closes a loop.
  Path path(const RouteKey& route) const;
  // The nodes of the loop that this node is part of, if any, whether or not its links are up.
  std::vector<std::size_t> loop_through(const RouteKey& route) const;

 private:
  std::size_t position(const RouteKey& route) const {
    return (static_cast<std::size_t>(route.family) * running.size() + route.to) * running.size() + route.node;
  }

  std::vector<Family> families_;
  std::vector<Hop> hops_;
};

// Such as "goes by b > d", "goes by b, and is lost" or "is absent".
std::string describe(const Scenario& scenario, const Path& path);

}  // namespace babelspec::lab
