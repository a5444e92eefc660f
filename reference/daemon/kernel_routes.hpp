#pragma once

#include <map>
#include <set>
#include <utility>

#include "reference/daemon/configuration.hpp"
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
  // Between these two, changes are taken to succeed, and are sent many at a time.
  void start_batching() { batching_ = true; }
  void stop_batching();
  // The prefixes whose route has been left otherwise than the router believes, since the last call.
  std::set<babel::Prefix> take_failures() { return std::exchange(failures_, {}); }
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
  netlink::Request request_for(const babel::Prefix& prefix, std::uint8_t type, unsigned flags = 0) const;
  int change(const babel::Prefix& prefix, netlink::Request request);
  void send_batch();
  void count_refusal(const babel::Prefix& prefix, int error);

  KernelConfig config_;
  Descriptor requests_;
  Descriptor notifications_;
  std::map<babel::InterfaceId, unsigned> indices_;
  bool batching_ = false;
  netlink::Batch batch_;
  std::vector<babel::Prefix> batched_;
  std::set<babel::Prefix> failures_;
  std::uint64_t refusals_ = 0;
};

}  // namespace babelspec::daemon
