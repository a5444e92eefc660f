#pragma once

// The results of --as.

#include "conformance/replay/output/table.hpp"
#include "conformance/replay/reenactment/stand_in.hpp"

namespace babelspec::replay {

// The differences, and the assumptions on which they rest. These come before any other table.
std::vector<Table> stand_in_verdict(const Analysis& analysis, const StandIn& stand_in, std::size_t max_rows);
// The reference's neighbours and routes.
std::vector<Table> stand_in_tables(const Analysis& analysis, const StandIn& stand_in, std::size_t max_rows);

}  // namespace babelspec::replay
