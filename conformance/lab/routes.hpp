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
  // Absent unless the prefix is one that a node of this scenario announces.
  std::optional<RouteKey> key_of(std::size_t node, const Prefix& prefix) const;

  Hop hop(const RouteKey& route) const {
    const std::uint16_t link = hops_[position(route)];
    return link == no_hop ? std::nullopt : Hop(link);
  }
  void set_hop(const RouteKey& route, Hop hop) { hops_[position(route)] = hop.value_or(no_hop); }

  // Ends where the packet is delivered, meets a dead link or a node with no route, or closes a loop.
  Path path(const RouteKey& route) const;
  // The nodes of the loop that this node is part of, if any, whether or not its links are up.
  std::vector<std::size_t> loop_through(const RouteKey& route) const;

 private:
  static constexpr std::uint16_t no_hop = 0xffff;
  static_assert(max_links < no_hop && max_nodes < no_hop);

  std::size_t position(const RouteKey& route) const {
    return (static_cast<std::size_t>(route.family) * running.size() + route.to) * running.size() + route.node;
  }

  std::vector<Family> families_;
  std::vector<std::uint16_t> hops_;
};

// Such as "goes by b > d", "goes by b, and is lost" or "is absent".
std::string describe(const Scenario& scenario, const Path& path);

}  // namespace babelspec::lab
