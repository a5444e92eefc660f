#pragma once

#include "conformance/replay/output/timeline.hpp"
#include "conformance/replay/reenactment/stand_in.hpp"

namespace babelspec::replay {

// --html: one self-contained page. `name` is the capture's.
std::string html_page(std::string_view name, const Analysis& analysis, const Timeline& timeline,
                      const StandIn* stand_in);

}  // namespace babelspec::replay
