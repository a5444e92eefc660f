#pragma once

#include <map>
#include <set>
#include <utility>

#include "reference/daemon/configuration.hpp"
#include "reference/daemon/source_trees.hpp"
#include "reference/netlink/netlink.hpp"

namespace babelspec::daemon {

// The kernel's routing tables: this daemon's routes in them, and everybody else's.
class KernelRoutes final : public babel::ForwardingTable {
 public:
  using Visitor = std::function<void(const KernelRoute&)>;

  explicit KernelRoutes(const KernelConfig& config);

  // Removes the routes that an earlier run left behind, and returns their number. Throws Error if routes
  // may not be changed, or if those of another protocol have this daemon's table and priority.
  std::size_t clear();

  void set_index(babel::InterfaceId id, unsigned index) { indices_[id] = index; }

  bool try_forward(const babel::Prefix& prefix, const babel::Gateway& gateway) override;
  void forward(const babel::Prefix& prefix, const babel::Gateway& gateway) override {
    try_forward(prefix, gateway);
  }
  void block(const babel::Prefix& prefix) override;
  void remove(const babel::Prefix& prefix) override;

  // Until this has found that the kernel has source-specific routes, it is taken to have none.
  void probe_source_prefixes();
  bool holds_source_prefixes(babel::Family family) override {
    return family == babel::Family::ipv6 && has_trees_;
  }
  bool try_forward_from(const babel::Prefix& prefix, const babel::Prefix& source,
                        const babel::Gateway& gateway) override;
  void block_from(const babel::Prefix& prefix, const babel::Prefix& source) override;
  // Here the source prefix may have length 0.
  void remove_from(const babel::Prefix& prefix, const babel::Prefix& source) override;
  void set_originated(std::set<PrefixPair> originated);

  // Between these two, changes are taken to succeed, and are sent many at a time.
  void start_batching() { batching_ = true; }
  void stop_batching();
  // The pairs whose route has been left otherwise than the router believes, since the last call.
  std::set<PrefixPair> take_failures() { return std::exchange(failures_, {}); }
  std::uint64_t refusals() const { return refusals_; }

  // Whether the route is where this daemon's route to its prefix would be.
  bool is_in_own_place(const KernelRoute& route) const {
    return route.table == config_.table && route.priority == config_.priority;
  }
  bool has_own_protocol(const KernelRoute& route) const { return route.protocol == config_.protocol; }

  // Readable when somebody else has changed a route.
  int descriptor() const { return notifications_.get(); }
  // These two return false if they may have missed a route.
  bool read_changes(const Visitor& visit);
  bool list(const Visitor& visit);

 private:
  netlink::Request request_for(const PrefixPair& pair, std::uint8_t type, unsigned flags = 0) const;
  // One route of the kernel each.
  bool set_gateway(const PrefixPair& pair, const babel::Gateway& gateway);
  void set_unreachable(const PrefixPair& pair);
  void erase(const PrefixPair& pair);

  void add_to_tree(const PrefixPair& pair);
  void after_leaving_tree(const PrefixPair& pair);

  int change(const PrefixPair& pair, netlink::Request request);
  void send_batch();
  void count_refusal(const PrefixPair& pair, int error);

  KernelConfig config_;
  Descriptor requests_;
  Descriptor notifications_;
  std::map<babel::InterfaceId, unsigned> indices_;
  bool batching_ = false;
  netlink::Batch batch_;
  std::vector<PrefixPair> batched_;
  std::set<PrefixPair> failures_;
  std::uint64_t refusals_ = 0;
  bool has_trees_ = false;
  SourceTrees trees_;
};

}  // namespace babelspec::daemon
