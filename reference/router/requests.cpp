#include "reference/router/requests.hpp"

#include "reference/router/feasibility.hpp"
#include "reference/router/source_specific.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

constexpr std::uint8_t initial_hop_count = 64;
constexpr int max_resends = 3;  // Appendix B

// How often one route is asked for before it expires. Without periodic updates, asking is its only chance.
constexpr int refresh_attempts = 3;
constexpr int refresh_attempts_without_updates = 10;

// Whether one more TLV may be queued for a neighbour. It may ask for every prefix that there is.
bool admit(Node& node, const Outbox& outbox) {
  const std::size_t limit = node.config.limits.queued_replies;
  if (outbox.seqno_requests.size() < limit &&
      outbox.updates.size() < limit + node.routes.sizes().destinations) {
    return true;
  }
  ++node.counters.replies_dropped;
  return false;
}

void send_reply(Node& node, Neighbour& requester, const Key& key) {
  if (!admit(node, requester.outbox)) return;
  requester.outbox.add_update(key, UpdateReason::reply);
  requester.outbox.send_by(node.urgently(*requester.interface));
}

void send_seqno_request(Node& node, Neighbour& neighbour, const PendingRequest& request,
                        std::uint8_t hop_count) {
  if (!admit(node, neighbour.outbox)) return;
  neighbour.outbox.seqno_requests.push_back(
      about(request.key,
            SeqnoRequest{.seqno = request.seqno, .hop_count = hop_count, .router_id = request.router_id}));
  neighbour.outbox.send_by(node.urgently(*neighbour.interface));
}

// Enters a request in the table, and says whether it should be sent: not if it is redundant, or if the
// table is full. Redundancy ends before the request timeout does, or an originator's resend would die here.
bool record_request(Node& node, PendingRequest request) {
  if (PendingRequest* earlier = node.pending_requests.find(request.key, request.router_id)) {
    request.requesters.merge(earlier->requesters);
    earlier->requesters = request.requesters;
    const bool now_starving = request.resends > 0 && earlier->resends == 0;
    earlier->resends = request.resends = std::max(request.resends, earlier->resends);
    const bool recent = node.now - earlier->sent_at < node.config.request_timeout * 3 / 4;
    if (recent && !now_starving && !(earlier->seqno < request.seqno)) return false;
  } else if (node.pending_requests.size() >= node.config.limits.pending_requests) {
    ++node.counters.requests_dropped;
    return false;
  }
  request.sent_at = node.now;
  // One that will not be resent only waits for its reply, which may come from far away.
  request.timeout = node.config.request_timeout * (request.resends > 0 ? 1 : 8);
  node.pending_requests.put(request);
  return true;
}

// Another router-id will do, or a seqno that is no smaller.
bool satisfies(const Selection& selection, RouterId router_id, Seqno seqno) {
  return selection.reachable() && (selection.router_id != router_id || !(selection.seqno < seqno));
}

// The selected route if possible, since only its reply can be passed on; then a feasible one; then any.
Neighbour* forwarding_target(const Node& node, const Destination& destination, const Neighbour& requester) {
  Neighbour* best = nullptr;
  int best_rank = 0;
  for (const Route& route : destination.routes) {
    if (route.neighbour == &requester || !route.metric.finite()) continue;
    const int rank = 1 + int{route.selected} + int{is_feasible(node, destination, route)};
    if (rank <= best_rank) continue;
    best = route.neighbour;
    best_rank = rank;
  }
  return best;
}

void ask_along_unfeasible_routes(Node& node, const Destination& destination, const PendingRequest& request) {
  for (const Route& route : destination.routes) {
    if (!is_feasible(node, destination, route))
      send_seqno_request(node, *route.neighbour, request, initial_hop_count);
  }
}

}  // namespace

// Section 3.8.1.1.
void handle_route_request(Node& node, Neighbour& requester, const RouteRequest& request) {
  if (request.prefix) return send_reply(node, requester, key_in(request));
  // The next full dump is brought forward, as far as the rate limit allows.
  Interface& interface = *requester.interface;
  interface.update_timer =
      std::min(interface.update_timer, std::max(node.soon(interface), interface.next_dump_allowed));
}

// Section 3.8.1.2.
void handle_seqno_request(Node& node, Neighbour& requester, const SeqnoRequest& request) {
  const Key key = key_in(request);
  const Destination* destination = node.routes.find(key);
  const Selection selection = destination != nullptr ? node.selection(*destination) : Selection{};
  if (!selection.reachable()) return;
  if (satisfies(selection, request.router_id, request.seqno)) return send_reply(node, requester, key);

  Interface& interface = *requester.interface;
  if (request.router_id == node.router_id) {
    node.seqno = node.seqno + 1;
    return send_update(interface, key, UpdateReason::reply, node.urgently(interface));
  }

  if (request.hop_count < 2) return;
  Neighbour* target = forwarding_target(node, *destination, requester);
  const PendingRequest forwarded{key, request.router_id, request.seqno, {interface.id}};
  if (target != nullptr && record_request(node, forwarded)) {
    send_seqno_request(node, *target, forwarded, static_cast<std::uint8_t>(request.hop_count - 1));
  }
}

void forward_replies(Node& node, const Destination& destination, const Selection& selection) {
  for (const PendingRequest& request : node.pending_requests.find_all(destination.key)) {
    if (!satisfies(selection, request.router_id, request.seqno)) continue;
    node.pending_requests.erase(request.key, request.router_id);
    for (auto& [id, interface] : node.interfaces) {
      if (!request.requesters.contains(id)) continue;
      send_update(interface, request.key, UpdateReason::reply, node.urgently(interface));
    }
  }
}

// Section 3.8.2.
void send_route_request(Node& node, Neighbour& neighbour, const std::optional<Key>& key) {
  neighbour.outbox.route_requests.insert(key);
  neighbour.outbox.send_by(node.urgently(*neighbour.interface));
}

// Section 3.8.2.1.
void avoid_starvation(Node& node, const Destination& destination, const Selection& lost) {
  const auto feasible = [&](const Route& route) { return is_feasible(node, destination, route); };
  if (std::ranges::all_of(destination.routes, feasible)) return;
  const Source* source = destination.source(lost.router_id);
  const PendingRequest request{.key = destination.key,
                               .router_id = lost.router_id,
                               .seqno = (source != nullptr ? source->seqno : lost.seqno) + 1,
                               .resends = max_resends};
  // Sent even if redundant: the earlier request may have gone to the neighbour that is now lost.
  record_request(node, request);
  ask_along_unfeasible_routes(node, destination, request);
}

void resend_requests(Node& node) {
  while (auto request = node.pending_requests.take_due(node.now)) {
    const Destination* destination = node.routes.find(request->key);
    if (request->resends == 0 || destination == nullptr || node.selection(*destination).reachable()) continue;
    --request->resends;
    request->sent_at = node.now;
    request->timeout *= 2;
    node.pending_requests.put(*request);
    ask_along_unfeasible_routes(node, *destination, *request);
  }
}

// Section 3.8.2.2.
void request_new_seqno(Node& node, const Destination& destination, const Route& route) {
  const Source* source = destination.source(route.router_id);
  if (source == nullptr) {
    ++node.counters.sources_dropped;  // Only a full source table makes an unknown source unfeasible.
    return;
  }
  const PendingRequest request{.key = destination.key,
                               .router_id = route.router_id,
                               .seqno = source->seqno + 1,
                               .resends = node.selection(destination).reachable() ? 0 : max_resends};
  if (record_request(node, request)) send_seqno_request(node, *route.neighbour, request, initial_hop_count);
}

// Section 3.8.2.3.
void prevent_expiry(Node& node, Destination& destination) {
  for (Route& route : destination.routes) {
    for (; refresh_time(node, route) <= node.now; ++route.refresh_requests) {
      send_route_request(node, *route.neighbour, destination.key);
    }
  }
}

// The selected route is asked for shortly before it expires. So is any route with an infinite Interval, which
// is only ever repeated on request (section 4.6.9). Each further attempt is made with half the time left.
Instant refresh_time(const Node& node, const Route& route) {
  const auto attempt = [&](int attempts, Duration first_lead) {
    if (route.refresh_requests >= attempts) return never;
    return route.expiry_timer - first_lead / (1 << route.refresh_requests);
  };
  const Duration interval = route.interval.duration();
  if (route.interval == infinite_interval) return attempt(refresh_attempts_without_updates, interval);
  return route.selected ? attempt(refresh_attempts, std::min(interval, 2 * node.config.request_timeout))
                        : never;
}

void stop_refreshing(Route& route) { route.refresh_requests = refresh_attempts_without_updates; }

}  // namespace babel
