#pragma once

#include "conformance/replay/reenactment/playback.hpp"

namespace babelspec::replay {

// The result of --to.
std::string playback_text(const Playback& playback, const Analysis& analysis, const testbed::Target& target);

}  // namespace babelspec::replay
