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
    if (kernel_.is_in_own_place(route)) damaged_.insert(route.pair());
    // A route that does not match may have replaced one that did.
    origination_stale_ |= metric_for(route).finite() || originated_.contains(route.pair());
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
  std::map<PrefixPair, babel::Metric> wanted;
  const auto want = [&](const KernelRoute& route) {
    const babel::Metric metric = metric_for(route);
    if (!metric.finite()) return;
    babel::Metric& least = wanted.try_emplace(route.pair(), metric).first->second;
    least = std::min(least, metric);
  };
  origination_stale_ = !rules_.empty() && !kernel_.list(want);
  for (const auto& [pair, metric] : announcements_) wanted[pair] = metric;
  // What the kernel cannot forward is not advertised.
  std::erase_if(wanted, [&](const auto& entry) {
    return entry.first.is_specific() && !kernel_.holds_source_prefixes(entry.first.prefix.family());
  });

  std::set<PrefixPair> pairs;
  for (const auto& [pair, metric] : wanted) pairs.insert(pairs.end(), pair);
  kernel_.set_originated(std::move(pairs));
  for (const auto& [pair, metric] : originated_) {
    if (!wanted.contains(pair)) router_.withdraw_from(pair.prefix, pair.source);
  }
  for (const auto& [pair, metric] : wanted) router_.originate_from(pair.prefix, pair.source, metric);
  originated_ = std::move(wanted);
}

void RouteKeeper::repair(const std::set<PrefixPair>& pairs) {
  for (const auto& [prefix, source] : pairs) {
    if (!router_.repair_forwarding_from(prefix, source)) kernel_.remove_from(prefix, source);
  }
}

}  // namespace babelspec::daemon
