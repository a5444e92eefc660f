#pragma once

#include "conformance/replay/reenactment/place.hpp"

namespace babelspec::replay {

// The router-ids under which the router with these interfaces originates routes. It has several if it
// restarted.
std::set<babel::RouterId> own_router_ids(const diagnosis::Routes& routes,
                                         const std::set<monitor::Speaker>& interfaces);

}  // namespace babelspec::replay
