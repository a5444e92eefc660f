#pragma once

// Explicit requests (RFC 8966 section 3.8).

#include "reference/router/node.hpp"

namespace babel {

void handle_route_request(Node& node, Neighbour& requester, const RouteRequest& request);
void handle_seqno_request(Node& node, Neighbour& requester, const SeqnoRequest& request);
// Passes on the reply to each pending request that the destination's choice now satisfies.
void forward_replies(Node& node, const Destination& destination);

// Without a prefix, asks for a full dump.
void send_route_request(Node& node, Neighbour& neighbour, const std::optional<Prefix>& prefix);
// Section 3.8.2.1: the last feasible route, `lost`, is gone.
void avoid_starvation(Node& node, const Destination& destination, const Choice& lost);
// Section 3.8.2.2: `neighbour` sent an unfeasible update that would be worth having.
void request_new_seqno(Node& node, const Destination& destination, RouterId router_id, Neighbour& neighbour);
void resend_requests(Node& node);

}  // namespace babel
