#pragma once

#include <functional>

#include "conformance/explore/performance.hpp"

namespace babelspec::explore {

// Plays a candidate. Returns its breach of the same rule and shape, if it has one.
using Trial = std::function<std::optional<Breach>(const Conversation&)>;

// Replaces `conversation` with ever shorter and simpler ones that have the breach, so that it holds the best
// so far if `trial` throws. It stops when no single change helps, or after a few hundred trials.
void shrink(Conversation& conversation, const Breach& breach, const Trial& trial);

}  // namespace babelspec::explore
