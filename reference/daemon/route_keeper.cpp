#include "reference/daemon/route_keeper.hpp"

namespace babelspec::daemon {
namespace {

// Changes come in bursts, and `ip route flush` goes on for as long as it finds a route.
constexpr std::chrono::milliseconds settling_time{100};

}  // namespace

void RouteKeeper::configure(const Configuration& configuration) {
  announcements_ = configuration.announcements;
  rules_ = configuration.redistribution;
  originate();
}

void RouteKeeper::notice_routes() {
  const bool heard_all = kernel_.read_changes([&](const KernelRoute& route) {
    if (kernel_.is_in_own_place(route)) damaged_.insert(route.prefix);
    // A route that does not match may have replaced one that did.
    origination_stale_ |= metric_for(route).finite() || originated_.contains(route.prefix);
  });
  if (!heard_all) all_damaged_ = origination_stale_ = true;
}

void RouteKeeper::notice_links(bool own_routes) {
  all_damaged_ |= own_routes;
  origination_stale_ |= !rules_.empty();
}

void RouteKeeper::in_batches(const std::function<void()>& work) {
  // A refusal that the router hears of late starts a hold time, so that must not happen at every update.
  if (std::exchange(refusals_seen_, kernel_.refusals()) != kernel_.refusals()) {
    batching_resumes_ = clock_.now() + std::chrono::minutes(1);
  }
  if (clock_.now() >= batching_resumes_) kernel_.start_batching();
  try {
    work();
  } catch (const std::exception&) {
    kernel_.stop_batching();
    throw;
  }
  kernel_.stop_batching();
  repair(kernel_.take_failures());
}

void RouteKeeper::run() {
  const babel::Instant start = clock_.now();
  if (deadline_ <= start) {
    if (std::exchange(all_damaged_, false)) router_.repair_all_forwarding();
    repair(std::exchange(damaged_, {}));
    if (origination_stale_) originate();
    // However large and restless the tables are, most of the time is left for the protocol.
    rested_ = clock_.now() + 3 * (clock_.now() - start);
    deadline_ = babel::never;
  }
  damaged_.merge(kernel_.take_failures());
  if (all_damaged_ || origination_stale_ || !damaged_.empty()) {
    deadline_ = std::min(deadline_, std::max(start + settling_time, rested_));
  }
}

babel::Metric RouteKeeper::metric_for(const KernelRoute& route) const {
  return kernel_.has_own_protocol(route) ? babel::infinity : redistributed_metric(rules_, route);
}

void RouteKeeper::originate() {
  std::map<babel::Prefix, babel::Metric> wanted;
  const auto want = [&](const KernelRoute& route) {
    const babel::Metric metric = metric_for(route);
    if (!metric.finite()) return;
    babel::Metric& least = wanted.try_emplace(route.prefix, metric).first->second;
    least = std::min(least, metric);
  };
  origination_stale_ = !rules_.empty() && !kernel_.list(want);
  for (const auto& [prefix, metric] : announcements_) wanted[prefix] = metric;

  for (const auto& [prefix, metric] : originated_) {
    if (!wanted.contains(prefix)) router_.withdraw(prefix);
  }
  for (const auto& [prefix, metric] : wanted) router_.originate(prefix, metric);
  originated_ = std::move(wanted);
}

void RouteKeeper::repair(const std::set<babel::Prefix>& prefixes) {
  for (const babel::Prefix& prefix : prefixes) {
    if (!router_.repair_forwarding(prefix)) kernel_.remove(prefix);
  }
}

}  // namespace babelspec::daemon
