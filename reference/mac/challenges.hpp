#pragma once

// Challenge Requests and Replies (RFC 8967 section 4.3.1).

#include "reference/mac/protected_interface.hpp"
#include "reference/wire/tlv.hpp"

namespace babel {

// At once, or in its turn if the interface's rate limit is spent on others.
void challenge(ProtectedInterface& interface, Sender& sender);
void send_due_challenge(ProtectedInterface& interface);

void reply_to_challenge(ProtectedInterface& interface, Sender& sender, const Datagram& datagram,
                        const ChallengeRequest& request);
// Whether the challenge has succeeded.
bool accept_challenge_reply(const ProtectedInterface& interface, Sender& sender, const ChallengeReply& reply);

}  // namespace babel
