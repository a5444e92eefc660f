#include "reference/router/storage/pending_requests.hpp"

namespace babel {

PendingRequest* PendingRequests::find(const Key& key, RouterId router_id) {
  const auto found = requests_.find({key, router_id});
  return found == requests_.end() ? nullptr : &found->second;
}

std::vector<PendingRequest> PendingRequests::find_all(const Key& key) const {
  std::vector<PendingRequest> found;
  for (auto entry = requests_.lower_bound({key, RouterId{}});
       entry != requests_.end() && entry->second.key == key; ++entry) {
    found.push_back(entry->second);
  }
  return found;
}

void PendingRequests::put(const PendingRequest& request) {
  erase(request.key, request.router_id);
  const Index index{request.key, request.router_id};
  requests_.emplace(index, request);
  timers_.emplace(request.timer(), index);
}

void PendingRequests::erase(const Key& key, RouterId router_id) {
  if (const auto entry = requests_.extract({key, router_id})) {
    timers_.erase({entry.mapped().timer(), entry.key()});
  }
}

std::optional<PendingRequest> PendingRequests::take_due(Instant now) {
  if (next_timer() > now) return std::nullopt;
  PendingRequest due = requests_.at(timers_.begin()->second);
  erase(due.key, due.router_id);
  return due;
}

}  // namespace babel
