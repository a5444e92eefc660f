#pragma once

#include <map>
#include <set>

#include "reference/daemon/kernel_routes.hpp"
#include "reference/router/router.hpp"

namespace babelspec::daemon {

// Keeps the router and the kernel in step: it repairs the daemon's routes in the kernel, and originates the
// prefixes that are announced or redistributed. As with links, notifications only say when to look.
class RouteKeeper {
 public:
  RouteKeeper(babel::Router& router, KernelRoutes& kernel, babel::Clock& clock)
      : router_(router), kernel_(kernel), clock_(clock) {}

  // Takes effect at once.
  void configure(const Configuration& configuration);

  // To be called when the kernel's descriptor is readable.
  void notice_routes();
  // The kernel drops IPv4 routes with their link or address, and does not say so. `own_routes` is whether
  // this daemon's may be among them.
  void notice_links(bool own_routes);

  // Runs `work`, in which the router must send nothing. The kernel gets its changes in batches, at half the
  // cost, and the router then hears of those that were refused.
  void in_batches(const std::function<void()>& work);

  babel::Instant deadline() const { return deadline_; }
  // To be called after whatever may have changed a route, and at the deadline.
  void run();

 private:
  babel::Metric metric_for(const KernelRoute& route) const;
  void originate();
  void repair(const std::set<PrefixPair>& pairs);

  babel::Router& router_;
  KernelRoutes& kernel_;
  babel::Clock& clock_;

  std::vector<Announcement> announcements_;
  std::vector<RedistributionRule> rules_;
  std::map<PrefixPair, babel::Metric> originated_;

  std::set<PrefixPair> damaged_;
  bool all_damaged_ = false;
  bool origination_stale_ = false;
  babel::Instant deadline_ = babel::never;
  babel::Instant rested_ = babel::Instant::min();
  std::uint64_t refusals_seen_ = 0;
  babel::Instant batching_resumes_ = babel::Instant::min();
};

}  // namespace babelspec::daemon
