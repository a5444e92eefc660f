#pragma once

#include "conformance/replay/analysis/analysis.hpp"
#include "conformance/replay/output/table.hpp"

namespace babelspec::replay {

// Indices, counters and challenges if anybody signs, and who used which key if any was given.
std::vector<Table> signature_tables(const Analysis& analysis, std::size_t max_rows);

}  // namespace babelspec::replay
