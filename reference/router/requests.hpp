#pragma once

// Explicit requests (RFC 8966 section 3.8).

#include "reference/router/node.hpp"

namespace babel {

void handle_route_request(Node& node, Neighbour& requester, const RouteRequest& request);
void handle_seqno_request(Node& node, Neighbour& requester, const SeqnoRequest& request);
// Passes on the reply to each pending request that `selection` satisfies.
void forward_replies(Node& node, const Destination& destination, const Selection& selection);

// Without a key, asks for a full dump.
void send_route_request(Node& node, Neighbour& neighbour, const std::optional<Key>& key);

// The last feasible route, `lost`, is gone. It may have been this node's own.
void avoid_starvation(Node& node, const Destination& destination, const Selection& lost);
void resend_requests(Node& node);
// The route's neighbour sent an unfeasible update that would be worth having.
void request_new_seqno(Node& node, const Destination& destination, const Route& route);

// Asks for each of the destination's routes whose refresh_time() has come.
void prevent_expiry(Node& node, Destination& destination);
Instant refresh_time(const Node& node, const Route& route);
// Until its expiry timer is next reset.
void stop_refreshing(Route& route);

}  // namespace babel
