#pragma once

#include <map>
#include <vector>

#include "reference/daemon/configuration.hpp"
#include "reference/daemon/netlink.hpp"

namespace babelspec::daemon {

// The kernel's routing table. Changes are written in batches, with no acknowledgment but for errors.
class KernelRoutes final : public babel::ForwardingTable {
 public:
  explicit KernelRoutes(const KernelConfig& config) : config_(config) {}

  // Removes the routes that an earlier run left behind, and returns their number. Throws Error if routes
  // may not be changed, or if those of another protocol have this daemon's table and priority.
  std::size_t clear();

  void set_index(babel::InterfaceId id, unsigned index) { indices_[id] = index; }

  void forward(const babel::Prefix& prefix, const babel::Gateway& gateway) override;
  void block(const babel::Prefix& prefix) override;
  void remove(const babel::Prefix& prefix) override;
  void flush();

  std::uint64_t refusals() const { return refusals_; }

 private:
  enum class Action : std::uint8_t { forward, block, remove };

  struct Change {
    Action action;
    babel::Prefix prefix;
    babel::Address next_hop;
    unsigned index = 0;
  };

  void queue(const Change& change);
  void encode(const Change& change, std::uint32_t number);
  void handle_refusal(std::span<const Change> from_refused, int error);

  KernelConfig config_;
  Netlink netlink_;
  std::map<babel::InterfaceId, unsigned> indices_;
  std::vector<Change> queued_;
  babel::Bytes batch_;
  std::uint64_t refusals_ = 0;
};

}  // namespace babelspec::daemon
