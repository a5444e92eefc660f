#include "reference/router/requests.hpp"

#include "reference/router/transmission.hpp"
#include "reference/router/updates.hpp"

namespace babel {
namespace {

constexpr std::uint8_t initial_hop_count = 64;
constexpr int max_resends = 3;  // Appendix B

void send_reply(Node& node, Neighbour& requester, const Prefix& prefix) {
  if (!admit_reply(node, requester)) return;
  requester.outbox.add_update(prefix, UpdateReason::reply);
  requester.outbox.send_by(node.urgently(*requester.interface));
}

void send_seqno_request(Node& node, Neighbour& neighbour, const PendingRequest& request,
                        std::uint8_t hop_count) {
  if (!admit_reply(node, neighbour)) return;
  neighbour.outbox.requests.emplace_back(SeqnoRequest{.seqno = request.seqno,
                                                      .hop_count = hop_count,
                                                      .router_id = request.router_id,
                                                      .prefix = request.prefix});
  neighbour.outbox.send_by(node.urgently(*neighbour.interface));
}

// Enters a request in the table, and says whether it should be sent: not if it is redundant, or if the
// table is full. Redundancy ends before the request timeout does, or an originator's resend would die here.
bool record_request(Node& node, PendingRequest request) {
  if (PendingRequest* earlier = node.pending_requests.find(request.prefix, request.router_id)) {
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

// The selected route if possible, since only its reply can be passed on; then a feasible one; then any.
Neighbour* forwarding_target(const Node& node, const Destination& destination, const Neighbour& requester) {
  Neighbour* best = nullptr;
  int best_rank = 0;
  for (const Route& route : destination.routes) {
    if (route.neighbour == &requester || !route.metric.finite()) continue;
    const int rank = 1 + int{route.selected} + int{node.routes.is_feasible(destination, route)};
    if (rank <= best_rank) continue;
    best = route.neighbour;
    best_rank = rank;
  }
  return best;
}

// With no route selected, every route that is not retracted is unfeasible or over a dead link.
void ask_all_advertisers(Node& node, const Destination& destination, const PendingRequest& request) {
  for (const Route& route : destination.routes) {
    if (route.advertised_metric.finite() && !node.routes.is_feasible(destination, route)) {
      send_seqno_request(node, *route.neighbour, request, initial_hop_count);
    }
  }
}

}  // namespace

// Section 3.8.1.1.
void handle_route_request(Node& node, Neighbour& requester, const RouteRequest& request) {
  if (request.prefix) return send_reply(node, requester, *request.prefix);
  hasten_dump(node, *requester.interface);
}

// Section 3.8.1.2.
void handle_seqno_request(Node& node, Neighbour& requester, const SeqnoRequest& request) {
  Destination* destination = node.routes.find(*request.prefix);
  if (destination == nullptr || !destination->choice.reachable()) return;
  Choice& choice = destination->choice;
  if (!choice.learnt) choice.seqno = node.seqno;

  if (satisfies(choice, request.router_id, request.seqno))
    return send_reply(node, requester, *request.prefix);

  Interface& interface = *requester.interface;
  if (request.router_id == node.router_id) {
    node.seqno = node.seqno + 1;
    return send_update(interface, *request.prefix, UpdateReason::reply, node.urgently(interface));
  }

  if (request.hop_count < 2) return;
  Neighbour* target = forwarding_target(node, *destination, requester);
  const PendingRequest forwarded{*request.prefix, request.router_id, request.seqno, {interface.id}};
  if (target != nullptr && record_request(node, forwarded)) {
    send_seqno_request(node, *target, forwarded, static_cast<std::uint8_t>(request.hop_count - 1));
  }
}

void forward_replies(Node& node, const Destination& destination) {
  if (node.pending_requests.size() == 0) return;
  for (const PendingRequest& request : node.pending_requests.take_satisfied(destination)) {
    for (Interface& interface : node.interfaces) {
      if (!request.requesters.contains(interface.id)) continue;
      send_update(interface, destination.prefix, UpdateReason::reply, node.urgently(interface));
    }
  }
}

void send_route_request(Node& node, Neighbour& neighbour, const std::optional<Prefix>& prefix) {
  if (!admit_reply(node, neighbour)) return;
  neighbour.outbox.requests.emplace_back(RouteRequest{.prefix = prefix});
  neighbour.outbox.send_by(node.urgently(*neighbour.interface));
}

void avoid_starvation(Node& node, const Destination& destination, const Choice& lost) {
  const bool starving = std::ranges::any_of(
      destination.routes, [&](const Route& route) { return !node.routes.is_feasible(destination, route); });
  if (!starving) return;
  const Source* source = destination.source(lost.router_id);
  const PendingRequest request{.prefix = destination.prefix,
                               .router_id = lost.router_id,
                               .seqno = (source != nullptr ? source->seqno : lost.seqno) + 1,
                               .resends = max_resends};
  // Sent even if redundant: the earlier request may have gone to the neighbour that is now lost.
  record_request(node, request);
  ask_all_advertisers(node, destination, request);
}

void request_new_seqno(Node& node, const Destination& destination, RouterId router_id, Neighbour& neighbour) {
  const Source* source = destination.source(router_id);
  if (source == nullptr) {
    ++node.counters.sources_dropped;  // Only a full source table makes an unknown source unfeasible.
    return;
  }
  const PendingRequest request{.prefix = destination.prefix,
                               .router_id = router_id,
                               .seqno = source->seqno + 1,
                               .resends = destination.choice.reachable() ? 0 : max_resends};
  if (record_request(node, request)) send_seqno_request(node, neighbour, request, initial_hop_count);
}

void resend_requests(Node& node) {
  while (auto request = node.pending_requests.take_due(node.now)) {
    const Destination* destination = node.routes.find(request->prefix);
    if (request->resends == 0 || destination == nullptr || destination->choice.reachable()) continue;
    --request->resends;
    request->sent_at = node.now;
    request->timeout *= 2;
    node.pending_requests.put(*request);
    ask_all_advertisers(node, *destination, *request);
  }
}

}  // namespace babel
