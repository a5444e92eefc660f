#pragma once

#include "conformance/explore/conversation/conversation.hpp"
#include "conformance/testbed/target.hpp"

namespace babelspec::explore {

// The conversation that has this number among those of a seed. It uses only what the target supports.
Conversation generate(const Target& target, ClockKind clock, std::uint64_t seed, std::uint64_t number);

}  // namespace babelspec::explore
