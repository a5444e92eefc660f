#include "reference/router/pending_requests.hpp"

namespace babel {

PendingRequest* PendingRequests::find(const Prefix& prefix, RouterId router_id) {
  const auto found = requests_.find({prefix, router_id});
  return found == requests_.end() ? nullptr : &found->second;
}

void PendingRequests::put(const PendingRequest& request) {
  const Key key{request.prefix, request.router_id};
  if (const auto old = requests_.find(key); old != requests_.end()) take(old);
  requests_.emplace(key, request);
  timers_.emplace(request.timer(), key);
}

std::vector<PendingRequest> PendingRequests::take_satisfied(const Destination& destination) {
  std::vector<PendingRequest> satisfied;
  auto next = requests_.lower_bound({destination.prefix, RouterId{}});
  while (next != requests_.end() && next->second.prefix == destination.prefix) {
    const auto entry = next++;
    if (satisfies(destination.choice, entry->second.router_id, entry->second.seqno)) {
      satisfied.push_back(take(entry));
    }
  }
  return satisfied;
}

std::optional<PendingRequest> PendingRequests::take_due(Instant now) {
  if (deadline() > now) return std::nullopt;
  return take(requests_.find(timers_.begin()->second));
}

PendingRequest PendingRequests::take(Table::iterator entry) {
  timers_.erase({entry->second.timer(), entry->first});
  return std::move(requests_.extract(entry).mapped());
}

}  // namespace babel
